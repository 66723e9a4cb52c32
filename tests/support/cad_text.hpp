#pragma once

// Writes small STEP and IGES files, entity by entity.

#include <pqtess/pqtess.hpp>

#include <fmt/ranges.h>

namespace pqtess::test {

/// Each function adds an entity, and returns the reference to it.
class StepText {
public:
    template <class... Args>
    std::string add(const std::string& format, const Args&... args) {
        data_ += fmt::format("#{}={};\n", ++count_, fmt::format(fmt::runtime(format), args...));
        return fmt::format("#{}", count_);
    }

    std::string point(double x, double y, double z = 0) {
        return add("CARTESIAN_POINT('',({},{},{}))", x, y, z);
    }
    std::string direction(double x, double y, double z) {
        return add("DIRECTION('',({},{},{}))", x, y, z);
    }
    std::string frame(double x = 0, double y = 0, double z = 0) {
        return add("AXIS2_PLACEMENT_3D('',{},$,$)", point(x, y, z));
    }
    std::string trimmed(const std::string& curve, double from, double to) {
        return add(
            "TRIMMED_CURVE('',{},(PARAMETER_VALUE({})),(PARAMETER_VALUE({})),.T.,.PARAMETER.)",
            curve, from, to);
    }
    std::string rectangle(const std::string& surface, double u0, double u1, double v0, double v1) {
        return add("RECTANGULAR_TRIMMED_SURFACE('',{},{},{},{},{},.T.,.T.)", surface, u0, u1, v0,
                   v1);
    }
    /// In millimetres and radians.
    std::string representation(const std::string& items) {
        const std::string length = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))");
        const std::string angle = add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        return add("SHAPE_REPRESENTATION('',({}),{})", items,
                   add("(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({},{}))"
                       "REPRESENTATION_CONTEXT('',''))",
                       length, angle));
    }

    std::string text() const {
        return "ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n" + data_ + "ENDSEC;\nEND-ISO-10303-21;\n";
    }

private:
    std::string data_;
    int count_ = 0;
};

class IgesText {
public:
    /// Returns its id. `status` has the directory's eight digits.
    int add(int type, const std::vector<double>& values, int form = 0, int matrix = 0,
            int status = 0) {
        const int id = 2 * entities_++ + 1, first = lines_ + 1;
        for (size_t k = 0; k <= values.size(); ++k)
            parameters_ += fmt::format(
                "{:64}{:8}P{:7}\n",
                fmt::format("{}{}", k == 0 ? type : values[k - 1], k < values.size() ? ',' : ';'),
                id, ++lines_);
        directory_ += fmt::format("{0:8}{1:8}{2:8}{2:8}{2:8}{2:8}{3:8}{2:8}{4:08}D{5:7}\n", type,
                                  first, 0, matrix, status, id);
        directory_ += fmt::format("{0:8}{1:8}{1:8}{2:8}{3:8}{4:32}D{5:7}\n", type, 0,
                                  lines_ + 1 - first, form, "", id + 1);
        return id;
    }

    /// In millimetres.
    std::string text() const {
        return fmt::format("{:72}S{:7}\n{:72}G{:7}\n{}{}S{:7}G{:7}D{:7}P{:7}{:40}T{:7}\n", "", 1,
                           "1H,,1H;,1Ha,1Ha,1Ha,1Ha,32,38,6,308,15,1Ha,1.,2,2HMM;", 1, directory_,
                           parameters_, 1, 1, 2 * entities_, lines_, "", 1);
    }

private:
    std::string directory_, parameters_;
    int entities_ = 0, lines_ = 0;
};

} // namespace pqtess::test
