// The module itself: errors, warnings and signals.

#include "binding.hpp"

namespace pqtess::python {
namespace {

nb::object errorClass(const char* name) {
    return nb::module_::import_("pqtess._errors").attr(name);
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
    try {
        std::rethrow_exception(thrown);
    } catch (const Error& error) {
        constexpr std::array names{"InputError",  "LimitError", "CheckError",
                                   "DeviceError", "FileError",  "Error"};
        PyErr_SetObject(errorClass(names.at(static_cast<std::size_t>(error.kind()))).ptr(),
                        textOf(error.what()).ptr());
    } catch (const InternalError& error) {
        PyErr_SetObject(errorClass("Error").ptr(), textOf(error.what()).ptr());
    }
}

} // namespace

nb::str textOf(std::string_view bytes) {
    return nb::steal<nb::str>(PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace"));
}

void runReleased(const std::function<void(const NoteHandler&)>& work) {
    std::vector<std::string> notes;
    {
        const nb::gil_scoped_release released;
        work([&](const std::string& note) { notes.push_back(note); });
    }
    for (const std::string& note : notes)
        errorClass("warn")(textOf(note));
}

void checkSignals() {
    const nb::gil_scoped_acquire held;
    if (PyErr_CheckSignals() != 0)
        throw nb::python_error();
}

} // namespace pqtess::python

NB_MODULE(_core, module) { // NOLINT(performance-unnecessary-value-param): nanobind's signature.
    using namespace pqtess::python;
    nb::set_leak_warnings(false);
    nb::register_exception_translator(translate);
    module.attr("version") = PQTESS_VERSION;
    bindGeometry(module);
    bindModel(module);
    bindCage(module);
    bindMeshing(module);
}
