//! The numbers of the longer methods.
//!
//! An explicit method of s stages leaves out its first-same-as-last stage: the stepper evaluates
//! the end slope f(t + h, y₁) itself and numbers it s. The rows dⱼ of `DENSE` give the interpolant
//!
//! ```text
//! y(t + θh) = y₀ + θ(Δ + (1 − θ)(T₀ + θ(T₁ + (1 − θ)(T₂ + θ(T₃ + (1 − θ)(T₄ + θ(T₅ + …)))))))
//! Δ = y₁ − y₀,   T₀ = h·k₀ − Δ,   T₁ = Δ − h·kₛ − T₀,   Tⱼ₊₂ = h·Σ dⱼ[i]·kᵢ
//! ```
//!
//! which is the Hermite cubic when there are no rows.

pub(crate) mod dop853;
pub(crate) mod dopri5;
pub(crate) mod rodas5p;
pub(crate) mod tsit5;
pub(crate) mod vern9;
