//! The formats of DELPH-IN: profiles, derivations, MRS and DMRS.
