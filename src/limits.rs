//! Every fixed limit, apart from the solver's three `Budget`s.
//! `docs/limits.md` lists the ones that users can meet.

// Input and numbers.

/// Bytes in one input file.
pub(crate) const FILE_BYTES: usize = 16 << 20;
/// Depth of nested expressions, patterns and types, chains of operators included.
pub(crate) const NESTING: usize = 2_500;
/// Files that one `dune` file includes.
pub(crate) const DUNE_INCLUDES: usize = 256;
/// Runs in a row that may pass a stored result by before it is dropped.
pub(crate) const IDLE_RUNS: u8 = 8;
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

// Evaluation and proof.

/// Rewriting steps for one sample.
pub(crate) const SAMPLE_STEPS: u64 = 200_000;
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
/// Groups in a layer for which threads are worth waking.
pub(crate) const PARALLEL_GROUPS: usize = 8;

// Reading and abstracting programs.

/// Expressions walked to abstract one function, beyond ten times its own length.
pub(crate) const ABSTRACTION_STEPS: usize = 50_000;
/// Instances that one reported function may add, beyond one for each definition.
pub(crate) const SPECIALISATIONS: usize = 200;
/// Time for parsing one OCaml file. Only recovery from errors takes long.
pub(crate) const PARSING_SECONDS: u64 = 8;
/// Functor applications inside one another.
pub(crate) const MODULE_DEPTH: usize = 64;
/// Files that wait for one another to be resolved.
pub(crate) const OPEN_MODULES: usize = 200;
/// Definitions that applying functors may add.
pub(crate) const EXPANSION: usize = 400_000;
/// Nodes visited to unify or copy one type.
pub(crate) const TYPE_NODES: usize = 20_000;
/// How often a group is typed again after the parts that did not fit are put out of sight.
pub(crate) const TYPING_ROUNDS: usize = 6;
/// Nodes in a type that is written out.
pub(crate) const PRINTED_TYPE_NODES: usize = 400;
/// Constructors and fields that wait for their type at one time.
pub(crate) const RETRIED_CHOICES: usize = 64;
/// Constructors or functions that one value is known to be one of.
pub(crate) const ALTERNATIVES: usize = 8;
/// Instances that one call chooses among.
pub(crate) const SPLIT_ARGUMENTS: usize = 4;
/// Ways of ending that one instance tells apart.
pub(crate) const OUTCOMES: usize = 6;
/// Walks of one instance after which it gets a single, coarse outcome.
pub(crate) const WALKS: usize = 8;
/// Instances of one function inside one another, after which their differences are forgotten.
pub(crate) const ANCESTORS: usize = 4;
/// Times that one function is walked in place inside itself.
pub(crate) const REENTRIES: usize = 4;
/// The length of a named function that is walked in place.
pub(crate) const INLINED_WEIGHT: usize = 80;
/// Nodes in the layout of one type.
pub(crate) const LAYOUT_NODES: usize = 160;
/// Depth of the layout of one type.
pub(crate) const LAYOUT_DEPTH: usize = 8;
/// Depth to which an element or a changed field is followed.
pub(crate) const ELEMENT_DEPTH: usize = 4;
/// Depth to which an argument is followed.
pub(crate) const CLOSURE_DEPTH: usize = 10;
/// Parts of a value that is followed.
pub(crate) const SHAPE_NODES: usize = 600;
/// The weight of a formula that gets a name in the rules.
pub(crate) const NAMED_WEIGHT: usize = 12;
/// The degree of one, likewise.
pub(crate) const NAMED_DEGREE: i32 = 64;
/// Tests on the way to a branch that are kept in mind.
pub(crate) const REMEMBERED_FACTS: usize = 24;
/// Things that could not be followed, named for one function.
pub(crate) const GAPS: usize = 3;
/// Operands for which every order of evaluation is tried.
pub(crate) const UNORDERED_OPERANDS: usize = 3;
/// Raises that each get a copy of their handler.
pub(crate) const SEPARATE_RAISES: usize = 3;

// Bounds without samples.

/// Transitions in a system that is ranked.
pub(crate) const TRANSITIONS: usize = 400;
/// Cases that one rule is split into.
pub(crate) const RULE_CASES: usize = 48;
/// Candidate invariants at one location.
pub(crate) const INVARIANTS: usize = 160;
/// Phases of a rank.
pub(crate) const PHASES: usize = 4;
/// Turns of a loop within which one polynomial must gain a factor of two on another.
pub(crate) const RACE_TURNS: i64 = 64;
/// Arithmetic in the linear programmes for one transition system.
pub(crate) const SYSTEM_EFFORT: i64 = 150_000_000;
/// The same for one kind of result of one group of functions.
pub(crate) const GROUP_EFFORT: i64 = 1_500_000;
/// The same for the termination of one group.
pub(crate) const TERMINATION_EFFORT: i64 = 500_000;
/// The same for the multipliers of one proof.
pub(crate) const PROGRAMME_EFFORT: i64 = 2_000_000;
/// What handling one term of a formula counts for in these.
pub(crate) const TERM_EFFORT: usize = 16;
/// The weight of a formula for a cost that is not rounded up to a simpler one.
pub(crate) const SHORT_FORMULA: usize = 40;

// Term rewriting.

/// Paths of one rule, with the calls that are followed.
pub(crate) const UNFOLDED_PATHS: usize = 64;
/// Symbols in those paths.
pub(crate) const UNFOLDED_SYMBOLS: usize = 10_000;
/// Calls on a path that is analysed.
pub(crate) const CALLS_ON_A_PATH: usize = 256;
/// Calls that are followed one inside another.
pub(crate) const UNFOLDED_DEPTH: usize = 100;
/// Symbols in an argument that counts as known.
pub(crate) const CONSTANT_SYMBOLS: usize = 100;
/// Cases that one path is split into, by the outcomes of its calls.
pub(crate) const OUTCOME_CASES: usize = 12;
/// Times that an outcome's polyhedron may grow before the faces that move are given up.
pub(crate) const ROUNDS_BEFORE_WIDENING: usize = 3;
/// Ways to measure terms, for one system.
pub(crate) const NORMS: usize = 32;
/// Arithmetic in the polyhedra and linear programmes for the steps of one system.
pub(crate) const TERMS_EFFORT: i64 = 200_000_000;
/// The same for the summaries of one group, if they are to speak of steps.
pub(crate) const STEPS_SUMMARY_EFFORT: i64 = 600_000;
/// What the effort is divided by for a try at a lower degree, once every function has a bound.
pub(crate) const POLISHING_SHARES: usize = 100;
/// The same for the sizes of a system's results.
pub(crate) const RESULT_EFFORT: i64 = 1_500_000;
/// Terms that `eval` builds.
pub(crate) const REWRITING_WORK: u64 = 10_000_000;
/// Calls that it has begun and not finished.
pub(crate) const REWRITING_DEPTH: usize = 500_000;

// Saving work on OCaml projects.

/// Expressions walked, and sizes passed in calls, for the rules of one OCaml function, its callees' included.
pub(crate) const WALKED: usize = 20_000;
/// The source of the callees that are walked for it, the nearest first.
pub(crate) const FOLLOWED_BYTES: usize = 6_000;
/// Where a summary finds no bound, rules are tried if it took no more work than this.
pub(crate) const SECOND_OPINION_WORK: usize = 500;
/// Steps of operands that are repeated to prove that each ends. Past this, termination is unknown.
pub(crate) const COPIED_STEPS: usize = 256;
/// The steps of rules that count as one expression there.
pub(crate) const STEPS_PER_EXPRESSION: usize = 4;
/// The expressions and the source, where rules can bound no cost and only the result's sizes are at stake.
pub(crate) const WALKED_FOR_SIZES: usize = 1_000;
pub(crate) const FOLLOWED_FOR_SIZES: usize = 750;
/// What each size among a function's arguments counts for in that.
pub(crate) const SLOT_WORK: usize = 8;
/// The sets of rules that an OCaml function may rest on and still be looked at in further views.
pub(crate) const VIEWED_FUNCTIONS: usize = 10;
/// Terms built or evaluated in the search for one size of an OCaml function; for a small one, four times as many.
/// When a running time is asked for, between a tenth of this and three times as many.
pub(crate) const SEARCH_WORK: u64 = 100_000;
/// The degree that is interpolated where an OCaml function has choices.
pub(crate) const DEGREE_WITH_CHOICES: usize = 4;
/// Paths in rules that are copied into their callers.
pub(crate) const INLINED_PATHS: usize = 12;
/// Steps in such rules.
pub(crate) const INLINED_STEPS: usize = 48;
/// OCaml functions with choices that are sampled together.
pub(crate) const SAMPLED_MEMBERS: usize = 4;
/// Paths through the rules of one of them.
pub(crate) const SAMPLED_PATHS: usize = 100;
/// Steps in the rules of them all.
pub(crate) const SAMPLED_STEPS: usize = 256;
/// The same for a helper with several recursive calls, whose formulas no report shows.
pub(crate) const SAMPLED_HELPER_STEPS: usize = 14;
/// Steps in rules with choices that are sampled when a running time is asked for.
pub(crate) const TIMED_STEPS: usize = 32;
/// The same for a recursive helper.
pub(crate) const TIMED_HELPER_STEPS: usize = 20;
/// Paths through such rules, if they have no recursion.
pub(crate) const TIMED_PATHS: usize = 8;
/// Parameters at which a running time is sampled.
pub(crate) const SAMPLED_PARAMETERS: usize = 3;
/// The steps in the rules of a group of OCaml functions, times their results.
pub(crate) const SLICED_STEPS: usize = 60_000;

// Orders of recurrences.

/// Arguments from 0 on that are looked at for the base cases of a recurrence.
pub(crate) const FIRST_VALUES: i64 = 48;
/// The largest `d` in a call at `n - d` for which an order is found.
pub(crate) const LONGEST_STEP: i64 = 1_000;
/// Times that the rules are put in place of a call at `n - d`, to reach one that divides.
pub(crate) const UNFOLDINGS: usize = 4;

// Guessing.

/// Samples that one polynomial is interpolated through.
pub(crate) const POLYNOMIAL_NODES: usize = 8_000;
/// Up to this degree a candidate is tried at fresh points first. Past it, a further sample may cost
/// more than a proof.
pub(crate) const TESTED_DEGREE: usize = 4;
/// Formulas that one fitted bound combines.
pub(crate) const BOUND_FEATURES: usize = 40;
/// Formulas that one exact fit combines.
pub(crate) const BASIS: usize = 72;
/// The degree above and below the line in the ratio of neighbouring samples.
pub(crate) const RATIO_DEGREE: usize = 4;
/// Pieces in one piecewise formula.
pub(crate) const PIECES: usize = 12;
/// Powers of a divisor are sampled up to this exponent.
pub(crate) const SAMPLED_EXPONENT: u32 = 10;
/// The longest linear recurrence that is looked for in the samples.
pub(crate) const RECURRENCE_ORDER: usize = 15;
/// The longest period that is looked for in them.
pub(crate) const PERIOD: usize = 12;
/// Points at which one function is sampled.
pub(crate) const POOL: usize = 420;
/// A bound heavier than this helps neither a reader nor a caller's proof.
pub(crate) const BOUND_WEIGHT: usize = 32;
/// The fewest steps that a sample is given while any budget is left.
pub(crate) const LEAST_SAMPLE_STEPS: u64 = 400;
/// Outcomes that a sample keeps beside the extremes.
pub(crate) const KEPT_OUTCOMES: usize = 6;
/// Up to this width a sample tries every value of a range.
pub(crate) const NARROW_RANGE: i64 = 20;
/// Kinds of input that the dynamic method tries where the elements matter.
pub(crate) const INPUT_STYLES: u64 = 10;
/// Nodes in a tree that it builds.
pub(crate) const INPUT_TREE: i64 = 2_000;

// Proofs.

/// Up to this divisor a floor is split by residue; past it, bounded by two inequalities.
pub(crate) const RESIDUES: i64 = 12;
/// Factors that are peeled off a factorial or a power.
pub(crate) const PEELED: i64 = 24;
/// Times that one line of cases may split a variable into zero and a successor.
pub(crate) const SPLITS: u32 = 4;
/// A variable with at most this many values is tried at each.
pub(crate) const FEW_VALUES: i64 = 16;
/// Inequalities after which the elimination gives up.
pub(crate) const INEQUALITIES: usize = 160;
/// Products of facts that are offered to the linear solver.
pub(crate) const PRODUCTS: usize = 260;
/// Heavier formulas are not simplified.
pub(crate) const SIMPLIFIED_WEIGHT: usize = 80;
/// An irrational root is enclosed between two multiples of one over this.
pub(crate) const ROOT_PRECISION: i64 = 1_000;
/// The largest denominator of a rational root that is looked for.
pub(crate) const ROOT_DENOMINATOR: i64 = 12;
/// The largest exponent of an order; a base may be its cube.
pub(crate) const LARGEST_EXPONENT: f64 = 64.0;
/// Paths after which rules are widened to intervals.
pub(crate) const EXACT_PATHS: usize = 128;
/// Definitions by a test, likewise.
pub(crate) const EXACT_TESTS: usize = 64;
/// Parameters among which a sum that never grows is looked for.
pub(crate) const SUMMED_PARAMETERS: usize = 8;
/// Pivots by the steepest column, after which Bland's rule prevents cycling.
pub(crate) const GREEDY_PIVOTS: usize = 40;

// Looser notation.

/// Longer text is read only as plain rules.
pub(crate) const NOTATION_BYTES: usize = 10_000;
/// Brackets, or logarithms, inside one another.
pub(crate) const NOTATION_DEPTH: usize = 64;
/// First values that are supplied for a recurrence without base cases.
pub(crate) const SUPPLIED_VALUES: i64 = 16;

// Output.

/// Rules that a reason shows.
pub(crate) const REASON_RULES: usize = 6;
/// Characters of each.
pub(crate) const REASON_RULE_LENGTH: usize = 200;
/// Characters in a value that `eval` writes out.
pub(crate) const SHOWN_VALUE: usize = 8 << 20;
/// Calls through which the causes of a cost are followed.
pub(crate) const CAUSES: usize = 12;
/// Results in one SARIF log, which is as many as GitHub takes.
pub(crate) const SARIF_RESULTS: usize = 25_000;
/// Longer names are not lined up with.
pub(crate) const ALIGNED_NAME: usize = 28;
/// Samples that `explain` shows.
pub(crate) const SHOWN_SAMPLES: usize = 12;
/// Obligations that it shows.
pub(crate) const SHOWN_OBLIGATIONS: usize = 40;
/// Up to this many functions have rules and plots in an HTML report.
pub(crate) const DETAILED_FUNCTIONS: usize = 150;
/// Characters of source and notes that all its functions together may show.
pub(crate) const REPORT_TEXT: usize = 1_500_000;
/// Up to this many functions start unfolded.
pub(crate) const UNFOLDED_FUNCTIONS: usize = 12;
/// Functions in a drawn call graph.
pub(crate) const DRAWN_FUNCTIONS: usize = 120;

// Summaries. Work is counted in expressions that are walked.

/// The work for one group of definitions, and the further work for each byte of their source.
pub(crate) const SUMMARY_WORK: usize = 100_000;
pub(crate) const WORK_PER_BYTE: usize = 20;

/// Terms of polynomials that may be handled for a group.
pub(crate) const SUMMARY_TERMS: usize = 1_000_000;

/// Once a walk has used this fraction of its budget, it enters no more code of other definitions.
pub(crate) const SPARE_WORK: usize = 8;

/// From then on it enters each of its own closures so many times.
pub(crate) const LATE_WALKS: usize = 4;

/// A callee is walked in place, and its summary left aside, if it took no more work than this.
pub(crate) const INLINED_WORK: usize = 60;

/// The same, where closures or cells go in or come out.
pub(crate) const SPECIALISED_WORK: usize = 2_000;

/// Bodies that are walked inside one another, and the recursions among them.
pub(crate) const INLINED_DEPTH: usize = 200;
pub(crate) const NESTED_RECURSIONS: usize = 24;

/// Closures and records with closures or cells in them that are followed in one top-level value.
pub(crate) const GLOBAL_PARTS: usize = 64;

/// Steps in the path of a symbol.
pub(crate) const PATH_STEPS: usize = 10;

/// Polynomials of which a size is the greatest, and values that are looked into one by one.
pub(crate) const SIZE_ALTERNATIVES: usize = 6;

/// Closures that one call may be of, and that are walked one by one.
pub(crate) const CALLEES: usize = 12;

/// Sizes that one size in a recursion may depend on, besides a few for each function.
pub(crate) const FLOWING_SIZES: usize = 48;

/// Unknowns in an integer that is followed exactly.
pub(crate) const LINEAR_ATOMS: usize = 12;

/// Quantities and terms in a bound before some are merged.
pub(crate) const QUANTITIES: usize = 4;
pub(crate) const READABLE_TERMS: usize = 8;

/// Terms in the cost of one call or loop, and factors in one term. Past these it is a quantity.
pub(crate) const COST_TERMS: usize = 128;
pub(crate) const STEEPEST_TERM: usize = 8;

/// Calls between a loop and the repeated work that it is warned of.
pub(crate) const NEAR_CALLS: u8 = 2;

/// A function's own notes on one cost.
pub(crate) const NOTES: usize = 3;

/// The longest piece of source that a message quotes.
pub(crate) const QUOTED_BYTES: usize = 40;

/// Groups in a layer for which threads are worth waking.
pub(crate) const PARALLEL_SUMMARIES: usize = 16;

/// Unseen functions that are named beside a bound.
pub(crate) const NAMED_UNSEEN: usize = 4;

// Witnesses.

/// Parts of one made-up input, and how deep they lie, before the rest is as small as it can be.
pub(crate) const RECIPE_PARTS: usize = 300;
pub(crate) const RECIPE_DEPTH: usize = 8;
/// Constants of a program that a search for a witness tries, and the length of a string among them.
pub(crate) const LITERALS: usize = 32;
/// Pending tasks in which a stand-in looks for a handler whose exception it could raise.
pub(crate) const NEAR_HANDLER: usize = 32;
/// The interpreter's work in the search for one witness, and in one run that shows it.
pub(crate) const WITNESS_SEARCH: u64 = 400_000;
pub(crate) const WITNESS_WORK: u64 = 4_000_000;
