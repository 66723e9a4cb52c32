#pragma once

#include "editor.hpp"

namespace pqtess::viewer {

/// The controls at the left of the window.
class Panel {
public:
    static constexpr float width = 330;

    void show(Editor& editor, const Statistics& statistics);

private:
    void showFiles(Editor& editor);

    std::string pathsFor_; ///< The model that the paths were suggested for.
    std::array<std::array<char, 1024>, 4> paths_{};
};

} // namespace pqtess::viewer
