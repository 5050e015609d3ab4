#include "apps/python/calls.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/version.hpp"

PYBIND11_MODULE(_core, module) {
    using namespace lrpcsim;
    // Messages may quote bytes of a file that are not UTF-8.
    static const auto raise = [](PyObject* type, const std::string& message) {
        const auto text = pybind11::reinterpret_steal<pybind11::object>(
            PyUnicode_DecodeUTF8(message.data(), pybind11::ssize_t(message.size()), "replace"));
        PyErr_SetObject(type, text.ptr());
    };
    // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature
    pybind11::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            if (thrown) std::rethrow_exception(thrown);
        } catch (const ParameterError& error) {
            raise(PyExc_ValueError, std::string(error.parameter()) + ": " + error.what());
        } catch (const app::InputError& error) {
            raise(PyExc_ValueError, error.what());
        }
    });
    module.attr("__version__") = std::string(app::program_version());
    python::bind_rings(module);
    python::bind_extensions(module);
    python::bind_codes(module);
    python::bind_studies(module);
}
