//! Which instruction set runs a kernel.

/// The choice of instruction set. It is always one that this CPU has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kernels(InstructionSet);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum InstructionSet {
    Portable,
    #[cfg(target_arch = "aarch64")]
    Neon,
    /// With FMA.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2,
    /// For the kernels that are marked `wide`. The rest gain nothing from it, and run on AVX2.
    #[cfg(avx512)]
    Avx512,
}

impl Kernels {
    pub const PORTABLE: Self = Self(InstructionSet::Portable);

    /// The fastest kernels that this CPU runs.
    pub fn detect() -> Self {
        let narrow = Self::without_avx512();
        // VBMI2 rules out Intel's first processors with AVX-512. They lower their clock to run it,
        // which would slow the host too.
        #[cfg(avx512)]
        if narrow != Self::PORTABLE
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vbmi2")
        {
            return Self(InstructionSet::Avx512);
        }
        narrow
    }

    pub fn without_avx512() -> Self {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            return Self(InstructionSet::Avx2);
        }
        #[cfg(target_arch = "aarch64")]
        if cfg!(target_feature = "neon") {
            return Self(InstructionSet::Neon);
        }
        Self::PORTABLE
    }

    /// Each choice that this CPU runs, from the portable one to the fastest.
    #[cfg(test)]
    pub fn all() -> Vec<Self> {
        let mut all = vec![Self::PORTABLE, Self::without_avx512(), Self::detect()];
        all.dedup();
        all
    }

    #[inline(always)]
    pub(super) fn instruction_set(self) -> InstructionSet {
        self.0
    }
}

/// Declares a method of `Kernels` that runs the generic function of the same name. A function that
/// is marked `wide` serves vectors of any width, and is compiled for AVX-512 too.
macro_rules! kernel {
    ($(#[$doc:meta])* wide $module:ident::$($rest:tt)*) => {
        kernel!(@ avx512; $(#[$doc])* $module::$($rest)*);
    };
    ($(#[$doc:meta])* $module:ident::$($rest:tt)*) => {
        kernel!(@ any(); $(#[$doc])* $module::$($rest)*);
    };
    (@ $wide:meta; $(#[$doc:meta])* $module:ident::$name:ident($($arg:ident: $type:ty),*) $(-> $out:ty)?) => {
        impl Kernels {
            $(#[$doc])*
            #[inline]
            pub fn $name(self, $($arg: $type),*) $(-> $out)? {
                // Inlined, a loop would be copied to every call.
                #[inline(never)]
                fn baseline<V: lanes::Lanes>($($arg: $type),*) $(-> $out)? {
                    $module::$name::<V>($($arg),*)
                }
                #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
                #[target_feature(enable = "avx2,fma")]
                unsafe fn avx2($($arg: $type),*) $(-> $out)? {
                    $module::$name::<lanes::Avx2>($($arg),*)
                }
                #[cfg($wide)]
                #[target_feature(enable = "avx2,fma,avx512f,avx512vl,avx512dq")]
                unsafe fn avx512($($arg: $type),*) $(-> $out)? {
                    $module::$name::<lanes::Avx512>($($arg),*)
                }
                match self.instruction_set() {
                    InstructionSet::Portable => baseline::<lanes::Portable>($($arg),*),
                    #[cfg(target_arch = "aarch64")]
                    InstructionSet::Neon => baseline::<lanes::Neon>($($arg),*),
                    #[cfg($wide)]
                    // SAFETY: `detect` found these features.
                    InstructionSet::Avx512 => unsafe { avx512($($arg),*) },
                    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
                    // SAFETY: every other choice is made only after AVX2 and FMA were found.
                    _ => unsafe { avx2($($arg),*) },
                }
            }
        }
    };
}

pub(super) use kernel;
