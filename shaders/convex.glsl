// The convex (p,q) de Casteljau recurrence, arranged to live in registers.
//
// Keep control point j in slot k = degree - j. Then every level does the same thing,
//
//     slot[k] <- (1 - r^k t) slot[k + 1] + r^k t slot[k],
//
// and after `degree` levels slot 0 holds the point. No index depends on the level, and slots above
// the degree never reach slot 0, so one kernel serves every degree up to its capacity.

const uint mostSlots = 32u;
// Up to this capacity a kernel serves one degree only, and its levels are unrolled as well.
const uint mostUnrolled = 7u;

vec4 slots[mostSlots];
vec4 slopes[mostSlots];  // Their derivatives in t.
vec4 carried[mostSlots]; // A second curve that goes through the same steps.

float powers[mostSlots];
float takes[mostSlots];
float keeps[mostSlots];

// `fade` is 1 - r. Adding up the keeps, not subtracting from 1, holds their accuracy near t = 1.
void setWeights(uint capacity, float t, float fade) {
    float power = 1.0;
    float keep = 1.0 - t;
    [[unroll]] for (uint k = 0u; k < capacity; ++k) {
        powers[k] = power;
        takes[k] = power * t;
        keeps[k] = keep;
        keep += takes[k] * fade;
        power *= 1.0 - fade;
    }
}

void stepSlot(uint k) {
    slopes[k] = keeps[k] * slopes[k + 1u] + takes[k] * slopes[k] + powers[k] * (slots[k] - slots[k + 1u]);
    slots[k] = keeps[k] * slots[k + 1u] + takes[k] * slots[k];
    carried[k] = keeps[k] * carried[k + 1u] + takes[k] * carried[k];
}

// Whatever the caller does not read afterwards, the compiler leaves out.
void reduce(uint capacity, uint degree, bool exact) {
    [[unroll]] for (uint k = 0u; k <= capacity; ++k)
        slopes[k] = vec4(0.0);
    if (exact) {
        [[unroll]] for (uint level = 1u; level <= capacity; ++level)
            [[unroll]] for (uint k = 0u; k < capacity; ++k)
                if (k + level <= capacity)
                    stepSlot(k);
    } else {
        [[dont_unroll]] for (uint level = 0u; level < degree; ++level)
            [[unroll]] for (uint k = 0u; k < capacity; ++k)
                stepSlot(k);
    }
}
