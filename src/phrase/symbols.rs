//! The table of mathematical symbols, which the LaTeX writer and reader share.

/// Each symbol with its LaTeX command, and its width in points in 10pt Computer Modern.
#[rustfmt::skip]
pub(crate) const SYMBOLS: [(char, &str, f64); 69] = [
    ('⇓', "Downarrow", 6.2), ('⊢', "vdash", 6.2), ('→', "to", 10.0), ('↦', "mapsto", 10.0), ('·', "cdot", 2.8),
    ('∅', "emptyset", 5.0), ('×', "times", 7.8), ('≠', "neq", 7.8), ('≤', "leq", 7.8), ('≥', "geq", 7.8),
    ('∈', "in", 6.7), ('∉', "notin", 6.7), ('¬', "neg", 6.7), ('∧', "wedge", 6.7), ('∨', "vee", 6.7),
    ('⟨', "langle", 3.9), ('⟩', "rangle", 3.9), ('…', "ldots", 11.7), ('↩', "hookleftarrow", 11.2), ('⇒', "Rightarrow", 10.0),
    ('←', "leftarrow", 10.0), ('↓', "downarrow", 5.0), ('⇑', "Uparrow", 6.2), ('∀', "forall", 5.6), ('∃', "exists", 5.6),
    ('⊥', "bot", 7.8), ('⊤', "top", 7.8), ('⊕', "oplus", 7.8), ('⊗', "otimes", 7.8), ('∘', "circ", 5.0),
    ('≡', "equiv", 7.8), ('⊨', "models", 8.7), ('⊆', "subseteq", 7.8), ('∪', "cup", 6.7), ('∩', "cap", 6.7),
    ('•', "bullet", 5.0), ('{', "{", 5.0), ('}', "}", 5.0), ('\\', "backslash", 5.0), ('α', "alpha", 6.5),
    ('β', "beta", 6.2), ('γ', "gamma", 5.8), ('δ', "delta", 4.9), ('ε', "varepsilon", 4.7), ('η', "eta", 5.4),
    ('θ', "theta", 5.0), ('κ', "kappa", 5.8), ('λ', "lambda", 5.9), ('μ', "mu", 6.1), ('ν', "nu", 5.6),
    ('π', "pi", 6.1), ('ρ', "rho", 5.2), ('σ', "sigma", 6.1), ('τ', "tau", 5.6), ('φ', "varphi", 6.6),
    ('ω', "omega", 6.6), ('Γ', "Gamma", 6.3), ('Δ', "Delta", 8.4), ('Λ', "Lambda", 7.0), ('Π', "Pi", 7.5),
    ('Σ', "Sigma", 7.3), ('Ω', "Omega", 7.3), ('ζ', "zeta", 5.2), ('ι', "iota", 3.6), ('ξ', "xi", 4.9),
    ('υ', "upsilon", 5.8), ('χ', "chi", 6.3), ('ψ', "psi", 6.9), ('ℓ', "ell", 4.2),
];
