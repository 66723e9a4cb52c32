// The convex (p,q) de Casteljau recurrence, arranged to live in registers.
//
// Keep control point j in slot k = degree - j. Then every level does the same thing,
//
//     slot[k] <- (1 - r^k t) slot[k + 1] + r^k t slot[k],
//
// and after `degree` levels slot 0 holds the point. The levels are matrices, and their product can
// be taken from either end. Starting at slot 0 runs the steps on one number a slot, its share in the
// point, instead of on every coordinate and derivative: a quarter of the work and of the registers.
//
// No index depends on the level, and slots above the degree get no share, so one kernel serves
// every degree up to its capacity. Loops count upwards, since Mesa unrolls no others.

const uint mostSlots = 32u;

float shares[mostSlots];
float slopes[mostSlots]; // Their derivatives in t.

float powers[mostSlots];
float takes[mostSlots];
float keeps[mostSlots];

// `fade` is 1 - r. Built from 1 - r^k, each weight is rounded once, and a keep stays accurate even
// where it is tiny, which nets with very unequal weights need. Without `precise` a compiler may
// turn it into 1 - take.
void setSteps(uint capacity, float t, float fade) {
    float faded = 0.0;
    [[unroll]] for (uint k = 0u; k < capacity; ++k) {
        powers[k] = 1.0 - faded;
        takes[k] = t - faded * t;
        precise float keep = fma(faded, t, 1.0 - t);
        keeps[k] = keep;
        faded += fade * powers[k];
    }
}

// Slot k passes part of its share up to k + 1, which must have had its turn.
void stepSlot(uint k) {
    const float change = powers[k] * shares[k];
    slopes[k + 1u] += keeps[k] * slopes[k] - change;
    shares[k + 1u] += keeps[k] * shares[k];
    slopes[k] = takes[k] * slopes[k] + change;
    shares[k] *= takes[k];
}

// If the caller does not read the slopes, the compiler leaves them out.
void runRecurrence(uint capacity, uint degree, bool exact, float t, float fade) {
    setSteps(capacity, t, fade);
    [[unroll]] for (uint k = 0u; k <= capacity; ++k) {
        shares[k] = k == 0u ? 1.0 : 0.0;
        slopes[k] = 0.0;
    }
    if (exact) {
        [[unroll]] for (uint level = 1u; level <= capacity; ++level)
            [[unroll]] for (uint down = 1u; down <= capacity; ++down)
                if (capacity - down < level)
                    stepSlot(capacity - down);
    } else {
        [[dont_unroll]] for (uint level = 0u; level < degree; ++level)
            [[unroll]] for (uint down = 1u; down <= capacity; ++down)
                stepSlot(capacity - down);
    }
}
