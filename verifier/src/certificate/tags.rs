//! The numbers that name the steps. They are part of the format, and never change.
#![allow(missing_docs, reason = "CERTIFICATES.md describes each step")]

pub const MAGIC: &[u8] = b"fpls-par certificate\n";
pub const VERSION: u64 = 2;

pub const END: u64 = 0;

// The steps on the whole system.
pub const MERGE: u64 = 1;
pub const COPY: u64 = 2;
pub const DROP: u64 = 3;
pub const BYPASS: u64 = 4;
pub const ONLY_SET: u64 = 5;
pub const CUT_SETS: u64 = 6;
pub const CHAIN: u64 = 7;
pub const FOLD: u64 = 8;
pub const PART: u64 = 9;

// The proofs of a part's bound.
pub const COUNT: u64 = 10;
pub const DUAL: u64 = 11;
pub const REGIONS: u64 = 12;
pub const TREE: u64 = 13;
pub const LAYERS: u64 = 14;
pub const CORES: u64 = 15;

// The steps of a tree.
pub const BRANCH: u64 = 16;
pub const BOUND: u64 = 17;
pub const FORCE: u64 = 18;
pub const DEAD_END: u64 = 19;
pub const ENUMERATE: u64 = 20;

// The steps of a proof by cores.
pub const CUT: u64 = 21;
pub const SUM: u64 = 22;
pub const CARRY: u64 = 23;
pub const LEMMA: u64 = 24;
pub const FORGET: u64 = 25;

// The step of a proof by layers, and the fates of its states.
pub const LAYER: u64 = 26;
pub const KEPT: u64 = 0;
pub const ABANDONED: u64 = 1;
/// This and each higher number names the state that dominates.
pub const DOMINATED: u64 = 2;

// The steps for connected and for independent domination.
pub const COMPONENT: u64 = 27;
pub const SEPARATOR: u64 = 28;
/// From version 2 on.
pub const CUT_COMPONENT: u64 = 29;
/// From version 2 on.
pub const RIVALS: u64 = 30;

/// The name of each step, by its number.
pub(super) const NAMES: &str = "end,merge,copy,drop,bypass,only set,cut sets,chain,fold,part,count,dual,regions,\
    tree,layers,cores,branch,bound,force,dead end,enumerate,cut,sum,carry,lemma,forget,layer,component,separator,\
    cut component,rivals";
