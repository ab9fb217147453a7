//! The built-in protocols: ordinary protocol text, embedded in the binary.

macro_rules! builtins {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("builtins/", $name, ".net")))),*]
    };
}

/// Name and text of each, in the order in which they are listed.
pub(super) const BUILTINS: &[(&str, &str)] = builtins![
    "2-slot",
    "k-slot",
    "cross-edges",
    "cross-edges-printed",
    "cross-edges-strict",
    "leaderless-cross-edges",
    "global-star",
    "cycle-cover",
    "simple-global-line",
    "fast-global-line",
    "global-ring",
    "k-regular",
    "healing-cycle-cover",
    "healing-star",
    "epidemic",
    "leader-election",
    "approximate-majority",
    "exact-majority",
];
