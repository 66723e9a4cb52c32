// All that a bug report about a GPU needs, as Markdown.

#include "common.hpp"

namespace pqtess::cli {
namespace {

/// The sweep's heading, its failures and its summary: the whole table would drown a bug report.
std::string withoutPassedRows(const std::string& table) {
    std::string kept;
    for (std::size_t at = 0, end = 0; at < table.size(); at = end) {
        end = table.find('\n', at) + 1;
        const std::string_view line(&table[at], end - at);
        if (at == 0 || end == table.size() || line.ends_with("FAILED\n"))
            kept += line;
    }
    return kept;
}

Findings listing(const Arguments&) {
    Findings found{{{"passed", true}, {"devices", Json::array()}}, ""};
    for (const DeviceInfo& device : listDevices()) {
        const std::string line =
            fmt::format("{}: {} [{}]{}", device.index, device.name, device.driver,
                        device.type == DeviceType::Software ? ", a software driver" : "");
        found.json["devices"].push_back(line);
        found.text += line + "\n";
    }
    return found;
}

Findings validation(const Arguments& arguments) {
    Tessellator gpu({Backend::Gpu, arguments.tessellator.device, arguments.tessellator.threads});
    Activity activity;
    Findings found = sweep(gpu, meshOptions(arguments, activity), arguments);
    found.text =
        fmt::format("{}\n{}, of which only those that fail are listed\n{}", gpu.device(),
                    counted(found.json["cases"].size(), "case"), withoutPassedRows(found.text));
    return found;
}

} // namespace

Status writeReport(const Arguments& arguments) {
    Json json{{"version", PQTESS_VERSION}, {"build", PQTESS_BUILD}};
    std::string text = "## pqtess " PQTESS_VERSION "\n\nBuilt with " PQTESS_BUILD ".\n";
    Status status = Done;
    const auto section = [&](const char* key, const char* title,
                             Findings (*find)(const Arguments&)) {
        Findings found;
        try {
            found = find(arguments);
            status = std::max(status, found.json["passed"].get<bool>() ? Done : CheckFailed);
        } catch (const Error& error) {
            if (error.kind() != ErrorKind::Device)
                throw;
            found = {{{"passed", false}, {"error", error.what()}},
                     error.what() + std::string("\n")};
            status = Failure;
        }
        json[key] = found.json;
        text += fmt::format("\n### {}{}\n\n```\n{}```\n", title,
                            found.json["passed"].get<bool>() ? "" : ": FAILED", found.text);
    };
    section("vulkan", "Devices", listing);
    section("validation", "Validation", validation);
    section("speed", "Speed", measureBackends);
    section("realtime_validation", "Real-time validation", checkRealtime);
    section("realtime_speed", "Real-time speed", measureRealtime);
    json["passed"] = status == Done;
    saveBytes(arguments.json ? json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"
                             : text,
              pathOfName(arguments.output.empty() ? "-" : arguments.output));
    return status;
}

} // namespace pqtess::cli
