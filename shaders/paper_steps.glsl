// One step of the paper's two recurrences: P(i) <- keep P(i) + take P(i+1).

const uint convexAlgorithm = 0u;
const uint firstAlgorithm = 1u;

struct Step {
    float keep, take;
    float keepSlope, takeSlope;
};

// Given r^i, r^(level - 1) and their quotient r^(level - 1 - i), which callers keep as they loop.
Step paperStep(uint algorithm, float t, float toIndex, float toLevel, float quotient) {
    return algorithm == firstAlgorithm ? Step(toIndex - toLevel * t, t, -toLevel, 1.0)
                                       : Step(1.0 - quotient * t, quotient * t, -quotient, quotient);
}
