//! Every fixed limit, in one place. `docs/limits.md` lists the ones that users can meet.

/// Bytes in one input file.
pub(crate) const FILE_BYTES: usize = 16 << 20;
/// Depth of nested expressions, patterns and types, chains of operators included.
pub(crate) const NESTING: usize = 2_500;
/// The stack of each analysis thread, sized for `NESTING`.
pub(crate) const STACK_BYTES: usize = 256 << 20;
/// Digits in one number literal.
pub(crate) const LITERAL_DIGITS: usize = 10_000;
/// Bits in a numerator or denominator.
pub(crate) const NUMBER_BITS: u64 = 1 << 18;
/// Bits in a sampled value.
pub(crate) const SAMPLE_BITS: u64 = 2_048;
/// The largest factorial that is computed.
pub(crate) const FACTORIAL: i64 = 10_000;
/// The degree up to which products are multiplied out.
pub(crate) const DEGREE: i32 = 4_096;
/// The pairs of terms in a product that is multiplied out.
pub(crate) const PRODUCT_TERMS: usize = 40_000;
/// Terms in a formula that is substituted into another.
pub(crate) const FORMULA_WEIGHT: usize = 2_000;
/// Size parameters, and results, of one function.
pub(crate) const ARITY: usize = 128;
/// Rewriting steps for one sample.
pub(crate) const SAMPLE_STEPS: u64 = 200_000;
/// Rewriting steps for all the samples of one function's size.
pub(crate) const SAMPLING_STEPS: u64 = 600_000;
/// Rewriting steps for `eval`.
pub(crate) const EVALUATION_STEPS: u64 = 30_000_000;
/// Calls that wait for one another in the rules' evaluator.
pub(crate) const PENDING_CALLS: usize = 2_000_000;
/// Interpreter steps for one run.
pub(crate) const RUN_STEPS: u64 = 200_000_000;
/// Cells and stack slots for one run.
pub(crate) const RUN_CELLS: usize = 40_000_000;
/// Paths through one function's rules.
pub(crate) const PATHS: usize = 4_096;
/// Cases that the prover looks at for one obligation.
pub(crate) const PROOF_CASES: u64 = 1_500;
/// Cases for all the obligations of one claim.
pub(crate) const CLAIM_CASES: u64 = 4_000;
/// Cases, for each function of a group, after which only linear bounds are tried. At twice this the search ends.
pub(crate) const SEARCH_CASES: u64 = 4_000;
/// Expressions walked to abstract one function, beyond ten times its own length.
pub(crate) const ABSTRACTION_STEPS: usize = 50_000;
/// Copies of one function that are specialised at different arguments, per reported function.
pub(crate) const SPECIALISATIONS: usize = 200;
