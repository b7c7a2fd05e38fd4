//! What the cost model needs to know of the processor.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// No vectors.
    Scalar,
    /// 128 bits, as in SSE2 and NEON.
    Narrow,
    /// 256 bits, as in AVX2.
    Wide,
    /// 512 bits, and any access can leave out some lanes at no cost, as in AVX-512.
    Masked,
}

impl Target {
    pub fn register_bytes(self) -> u32 {
        match self {
            Target::Scalar => 4,
            Target::Narrow => 16,
            Target::Wide => 32,
            Target::Masked => 64,
        }
    }

    pub fn has_masks(self) -> bool {
        self == Target::Masked
    }

    /// How many rounds of a loop to run at once. Two narrow registers hide each other's latency.
    pub fn lanes(self) -> u32 {
        (self.register_bytes() / 4).max(8)
    }
}
