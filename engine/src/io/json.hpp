#pragma once

// What the two JSON formats share.

#include "io/tokenizer.hpp"

#include <pqtess/io.hpp>

#include <nlohmann/json.hpp>

namespace pqtess {

using Json = nlohmann::json;

/// A value with the way to it, such as patches[2].points, for messages.
class JsonValue {
public:
    explicit JsonValue(const Json& value) : value_(&value) {}

    const Json& raw() const { return *value_; }
    bool has(const char* key) const { return value_->is_object() && value_->contains(key); }

    /// The result refers to this object, which must outlive it.
    JsonValue at(const char* key) const&;
    JsonValue at(size_t index) const& { return {(*value_)[index], this, nullptr, index}; }

    /// Each throws unless the value is of its kind.
    size_t arraySize() const;
    double number() const;
    size_t wholeNumber() const;
    std::string text() const;
    std::vector<double> numbers() const;

    std::string path() const;
    [[noreturn]] void mismatch(std::string_view expected) const;

    /// Runs `work`, and puts the path before the message of any Error.
    template <class Work>
    void placing(const Work& work) const {
        try {
            work();
        } catch (const Error& error) {
            fail(error.kind(), "{}: {}", path(), error.what());
        }
    }

private:
    JsonValue(const Json& value, const JsonValue* parent, const char* key, size_t index)
        : value_(&value), parent_(parent), key_(key), index_(index) {}

    const Json* value_;
    const JsonValue* parent_ = nullptr;
    const char* key_ = nullptr;
    size_t index_ = 0;
};

/// A JSON string, whatever bytes the text has.
std::string jsonString(std::string_view text);

Model readModelFile(const JsonValue& root, const Source& source);
Model readGeomdl(const JsonValue& root);

/// `format` is Json, Geomdl, or Auto to go by the keys.
Model readJson(const Source& source, ModelFormat format);

} // namespace pqtess
