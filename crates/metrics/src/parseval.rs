//! ParsEval-Graph (Lo et al. 2022).
