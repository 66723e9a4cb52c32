// All that qualifies a GPU, or that a bug report about one needs.

#include "cli/timing.hpp"
#include "journal.hpp"

namespace pqtess::cli {
namespace {

// The shares of the time for the parts that size their work. The rest is for those that cannot.
constexpr double shareOfFrames = 0.4, shareOfFineMeshes = 0.15;
constexpr double shareOfRepeats = 0.01; // For each of some twenty frames.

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
            fmt::format("{}: {} [{}]", device.index, titleOf(device), device.driver);
        found.json["devices"].push_back(line);
        found.text += line + "\n";
    }
    return found;
}

Json objectOf(const Figures& figures) {
    Json object = Json::object();
    for (const auto& [name, value] : figures)
        object[name] = value;
    return object;
}

Findings details(const Arguments& arguments) {
    const DeviceDetails d = describeDevice(arguments.tessellator.device);
    Findings found{{{"passed", true},
                    {"name", d.info.name},
                    {"software", d.info.type == DeviceType::Software},
                    {"driver", d.info.driver},
                    {"driver_version", d.driverVersion},
                    {"vulkan_version", d.vulkanVersion},
                    {"vendor_id", d.vendorId},
                    {"device_id", d.deviceId},
                    {"subgroup_size", orNull(d.subgroupSize)},
                    {"validation_layer", d.validationLayer},
                    {"limits", objectOf(d.limits)},
                    {"memory_types", Json::array()}},
                   titleOf(d.info) + "\n"};
    const auto line = [&](std::string_view label, const std::string& value) {
        found.text += fmt::format("{:36} {}\n", label, value);
    };
    line("Vulkan", d.vulkanVersion);
    line("driver", fmt::format("{}, version {:#x}", d.info.driver, d.driverVersion));
    line("vendor and device ids", fmt::format("{:#06x} {:#06x}", d.vendorId, d.deviceId));
    line("subgroup size", orDash(d.subgroupSize));
    line("validation layer",
         d.validationLayer ? "on, which slows the host's share of every time" : "off");
    for (const auto& [name, value] : d.limits)
        line(name, fmt::format("{:.10g}", value));
    for (const MemoryType& type : d.memoryTypes) {
        line(
            fmt::format("memory type {}", found.json["memory_types"].size()),
            fmt::format("heap {} of {} MiB: {}", type.heap, type.heapBytes >> 20, type.properties));
        found.json["memory_types"].push_back(
            {{"properties", type.properties}, {"heap", type.heap}, {"heap_bytes", type.heapBytes}});
    }
    return found;
}

void listKernels(const Arguments& arguments, const RowHandler& onRow) {
    onRow({}, "A driver may have a cache of its own, or put work off until the first use.\n"
              "kernel                      compile ms  registers\n");
    compileKernels(arguments.tessellator.device, [&](const KernelDetails& kernel) {
        onRow({{"name", kernel.name},
               {"compile_ms", 1e3 * kernel.compileSeconds},
               {"registers", orNull(kernel.registers)},
               {"statistics", objectOf(kernel.statistics)}},
              fmt::format("{:28} {:9.1f} {:>10}\n", kernel.name, 1e3 * kernel.compileSeconds,
                          orDash(kernel.registers)));
    });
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

/// Each section opens the device anew, so one that loses it does not stop the next.
class Report {
public:
    explicit Report(const Arguments& arguments) : arguments_(arguments), journal_(arguments) {
        journal_.json = {{"version", PQTESS_VERSION}, {"build", PQTESS_BUILD}};
        journal_.markdown = "## pqtess " PQTESS_VERSION "\n\nBuilt with " PQTESS_BUILD ".\n";
    }

    /// One whose findings come at once.
    void add(const char* key, const char* title, Findings (*find)(const Arguments&)) {
        section(key, title, [&] {
            const Findings found = find(arguments_);
            journal_.json[key] = found.json;
            journal_.markdown += found.text;
            return found.json["passed"].get<bool>();
        });
    }

    /// One that is a list of rows. `find` returns whether they have passed.
    void addRows(const char* key, const char* title,
                 const std::function<bool(const RowHandler&)>& find) {
        journal_.json[key] = Json::array();
        section(key, title, [&] {
            return find([&](const Json& row, const std::string& text) {
                if (!row.is_null())
                    journal_.json[key].push_back(row);
                journal_.markdown += text;
                journal_.save();
            });
        });
    }

    Status finish() {
        journal_.json.update({{"seconds", seconds_}, {"passed", status_ == Done}});
        journal_.markdown += fmt::format("\n{}, in {:.0f} s.\n",
                                         status_ == Done ? "All passed" : "**FAILED**", seconds_);
        journal_.save(true);
        return status_;
    }

private:
    void section(const char* key, const char* title, const std::function<bool()>& work) {
        journal_.markdown += fmt::format("\n### {}\n\n```\n", title);
        journal_.save();
        Status status = Failure;
        seconds_ += secondsOf([&] {
            try {
                status = work() ? Done : CheckFailed;
            } catch (const Error& error) {
                if (error.kind() != ErrorKind::Device && error.kind() != ErrorKind::Check)
                    throw;
                journal_.json[key + std::string("_error")] = error.what();
                journal_.markdown += error.what() + std::string("\n");
                status = statusOf(error.kind());
            }
        });
        journal_.markdown +=
            status == Done ? "```\n" : fmt::format("```\n\n**{}: FAILED**\n", title);
        status_ = std::max(status_, status);
    }

    const Arguments& arguments_;
    Journal journal_;
    Status status_ = Done;
    double seconds_ = 0;
};

} // namespace

Status writeReport(const Arguments& arguments) {
    Report report(arguments);
    report.add("vulkan", "Devices", listing);
    report.add("device", "This device", details);
    report.addRows("kernels", "Kernels", [&](const RowHandler& onRow) {
        listKernels(arguments, onRow);
        return true;
    });
    report.add("validation", "Validation", validation);
    report.addRows("realtime_validation", "Real-time validation", [&](const RowHandler& onRow) {
        return checkRealtime(arguments, shareOfRepeats * arguments.seconds, onRow);
    });
    report.add("speed", "Speed", measureBackends);
    report.addRows("fine_meshes", "A fine mesh, end to end", [&](const RowHandler& onRow) {
        return timeFineMeshes(arguments, shareOfFineMeshes * arguments.seconds, onRow);
    });
    report.add("realtime_speed", "Real time, against meshing again", measureRealtime);
    report.addRows("frames", "Real-time frames", [&](const RowHandler& onRow) {
        timeFrames(arguments, shareOfFrames * arguments.seconds, onRow);
        return true;
    });
    return report.finish();
}

} // namespace pqtess::cli
