//! The evaluator's quick way: it runs the rules' [instructions](crate::rules::code) on a goal whose terms
//! are all known. It finds what [`Search::First`](super::Search::First) does, or gives the goal up to that.

use super::limits::CHECK_EVERY;
use super::{Goal, Machine};
use crate::base::error::Error;
use crate::derive::tree::NodeId;
use crate::rules::code::{
    self, Code, Conclusion, FIRST_PREMISE, Interpreted, NOTHING, Operation, Premise, REGISTERS, Register,
    Routine,
};
use crate::rules::operators::Operator;
use crate::rules::{CLAUSE_SLOTS, MOST_HOLES, MOST_INPUTS, Matcher};
use crate::term::{Contents, Term};

/// Functions recurse on the machine's own stack. Past these, the general evaluator states its limits.
const DEEPEST_CALL: usize = 40;
const MOST_CALLS: usize = 1_000_000;

/// What a premise's register holds once the premise is known to have no derivation.
const UNDERIVABLE: Term = Term(Term::NONE.0 - 1);

pub(super) enum Stop {
    GivenUp,
    Limit(Error),
}

/// A goal that waits for one of its premises.
#[derive(Clone, Copy)]
struct Frame {
    routine: Routine,
    /// The instruction that derives the premise.
    next: u32,
    /// Where its registers start.
    base: usize,
}

/// The registers of one routine. A byte can index no other, so no index is checked.
struct Registers<'r>(&'r mut [Term; REGISTERS]);

impl Registers<'_> {
    #[inline(always)]
    fn at(stack: &mut [Term], base: usize) -> Registers<'_> {
        Registers(stack[base..].first_chunk_mut().expect("the stack has room for a routine"))
    }

    #[inline(always)]
    fn get(&self, register: Register) -> Term {
        self.0[usize::from(register)]
    }

    #[inline(always)]
    fn set(&mut self, register: Register, term: Term) {
        self.0[usize::from(register)] = term;
    }

    #[inline(always)]
    fn set_each(&mut self, first: Register, terms: &[Term]) {
        // The loop takes longer to set up than most runs of it would.
        match *terms {
            [only] => self.set(first, only),
            [one, two, three] => {
                self.set(first, one);
                self.set(first.wrapping_add(1), two);
                self.set(first.wrapping_add(2), three);
            }
            _ => {
                for (index, &term) in terms.iter().enumerate() {
                    self.set(first.wrapping_add(index as Register), term);
                }
            }
        }
    }

    #[inline(always)]
    fn gather(&self, registers: &[Register]) -> [Term; MOST_HOLES] {
        let mut terms = [Term::NONE; MOST_HOLES];
        terms.iter_mut().zip(registers).for_each(|(term, &register)| *term = self.get(register));
        terms
    }
}

/// Runs the instructions that derive nothing.
struct Calculator<'c> {
    code: &'c Code,
    /// Registers that functions have finished with.
    spare: Vec<Vec<Term>>,
    depth: usize,
    calls: usize,
    has_given_up: bool,
}

impl Calculator<'_> {
    /// Runs from an instruction to the next that derives, concludes or ends, and gives that one's place.
    #[inline(always)]
    fn run(
        &mut self,
        mut next: usize,
        registers: &mut Registers,
        matcher: &mut Matcher,
    ) -> Result<usize, Stop> {
        let instructions = &self.code.instructions[..];
        loop {
            let instruction = &instructions[next];
            let give = |registers: &mut Registers, term: Option<Term>| {
                term.map(|it| registers.set(instruction.to, it)).is_some()
            };
            let holds = match instruction.operation {
                Operation::Constant(term) => give(registers, Some(term)),
                Operation::TakeApart { whole, head } => {
                    let whole = registers.get(whole);
                    let fits = matcher.terms.head(whole) == head;
                    if fits {
                        registers.set_each(instruction.to, matcher.terms.parts(whole));
                    }
                    fits
                }
                Operation::IsA { term, sort } => matcher.terms.is_a(registers.get(term), sort),
                Operation::Expect { term, sort } if matcher.terms.is_a(registers.get(term), sort) => true,
                Operation::Is { term, constant } => matcher.same(constant, registers.get(term)),
                Operation::Same([left, right]) => matcher.same(registers.get(left), registers.get(right)),
                Operation::Among { term, sorts, ref constants, is_wanted } => {
                    let term = registers.get(term);
                    (matcher.terms.is_any_of(term, sorts) || constants.contains(&term)) == is_wanted
                }
                Operation::Make { head, ref parts } => {
                    let made = matcher.terms.make(head, &registers.gather(parts)[..parts.len()]);
                    give(registers, Some(made))
                }
                Operation::Update(kind, [map, key, value]) => {
                    let updated = matcher.terms.bind(
                        kind,
                        registers.get(map),
                        registers.get(key),
                        registers.get(value),
                    );
                    give(registers, Some(updated))
                }
                Operation::Lookup([map, key]) => {
                    give(registers, matcher.terms.look_up(registers.get(map), registers.get(key)))
                }
                Operation::Operate(operator, [left, right]) => {
                    give(registers, matcher.operate(operator, registers.get(left), registers.get(right)))
                }
                Operation::IsStrict(operator) => match operator_of(registers.get(operator), matcher) {
                    Some(Operator::And | Operator::Or) => return Err(Stop::GivenUp),
                    other => other.is_some(),
                },
                Operation::Apply([operator, left, right]) => {
                    let operator = operator_of(registers.get(operator), matcher);
                    give(
                        registers,
                        operator
                            .and_then(|it| matcher.operate(it, registers.get(left), registers.get(right))),
                    )
                }
                Operation::Call { ref arguments, kept, .. }
                    if kept != 0 && matcher.terms.is_any_of(registers.get(arguments[0]), kept) =>
                {
                    give(registers, Some(registers.get(arguments[0])))
                }
                Operation::Call { function, ref arguments, .. } => {
                    give(registers, self.call(function, arguments, registers, matcher))
                }
                Operation::Interpret(index) => give(
                    registers,
                    self.interpret(&self.code.interpreted[index as usize], registers, matcher),
                ),
                Operation::Expect { .. } | Operation::GiveUp => return Err(Stop::GivenUp),
                Operation::Derive(_) | Operation::Conclude(_) | Operation::Return(_) | Operation::Fail => {
                    return Ok(next);
                }
            };
            if holds {
                next += 1;
            } else if self.has_given_up || matcher.limit.is_some() {
                return Err(Stop::GivenUp);
            } else {
                next = instruction.otherwise as usize;
            }
        }
    }

    fn call(
        &mut self,
        function: u32,
        arguments: &[Register],
        outer: &Registers,
        matcher: &mut Matcher,
    ) -> Option<Term> {
        self.calls = if self.depth == 0 { 0 } else { self.calls + 1 };
        if self.depth == DEEPEST_CALL || self.calls == MOST_CALLS {
            self.has_given_up = true;
            return None;
        }
        let mut own = self.spare.pop().unwrap_or_else(|| vec![Term::NONE; REGISTERS]);
        own[..CLAUSE_SLOTS].iter_mut().zip(arguments).for_each(|(term, &it)| *term = outer.get(it));
        self.depth += 1;
        let end = self.run(
            self.code.functions[function as usize].start as usize,
            &mut Registers::at(&mut own, 0),
            matcher,
        );
        self.depth -= 1;
        self.has_given_up |= end.is_err();
        let result = match end.map(|it| &self.code.instructions[it].operation) {
            Ok(&Operation::Return(register)) => Some(own[usize::from(register)]),
            _ => None,
        };
        self.spare.push(own);
        result
    }

    /// The instructions after it know nothing of a metavariable that it binds.
    #[inline(never)]
    fn interpret(
        &mut self,
        interpreted: &Interpreted,
        registers: &Registers,
        matcher: &mut Matcher,
    ) -> Option<Term> {
        let before = || interpreted.slots.iter().map(|slot| slot.map_or(Term::NONE, |it| registers.get(it)));
        let mut slots: Vec<_> = before().collect();
        let value = matcher.value(&interpreted.expr, &mut slots);
        self.has_given_up |=
            value.is_some_and(|it| matcher.terms.contains(it, Contents::OPEN)) || !before().eq(slots);
        value.filter(|_| !self.has_given_up)
    }
}

#[inline(always)]
fn operator_of(term: Term, matcher: &Matcher) -> Option<Operator> {
    matcher.language.operators[matcher.terms.head(term).index()]
}

/// What an earlier rule found for the same goal, or [`Term::NONE`].
#[inline(always)]
fn found_earlier(premise: &Premise, registers: &Registers) -> Term {
    let is_same = |earlier: &&Premise| {
        registers.get(earlier.node) != Term::NONE
            && earlier
                .inputs
                .iter()
                .zip(&premise.inputs)
                .all(|(&one, &other)| registers.get(one) == registers.get(other))
    };
    premise.earlier.iter().find(is_same).map_or(Term::NONE, |it| registers.get(it.node))
}

impl Machine<'_> {
    pub(super) fn is_direct(&self, goal: Goal) -> bool {
        let Matcher { semantics, ref terms, .. } = self.matcher;
        let form = &semantics.forms[goal.form];
        let is_fit = |(&place, input): (&usize, Term)| {
            !terms.contains(input, Contents::OPEN) && terms.is_a(input, form.sorts[place])
        };
        !self.has_given_up && semantics.inferred.is_empty() && form.inputs.iter().zip(goal.inputs).all(is_fit)
    }

    /// The goal's first derivation, if it has one.
    pub(super) fn run_directly(&mut self, goal: Goal) -> Result<Option<NodeId>, Stop> {
        let semantics = self.matcher.semantics;
        let code = semantics.code.get_or_init(|| code::compile(self.matcher.language, semantics));
        let mut calculator = Calculator { code, spare: Vec::new(), depth: 0, calls: 0, has_given_up: false };
        let mut stack = Vec::new();
        let mut frames = Vec::<Frame>::new();
        let mut frame = self.enter(code, goal, 0, &mut stack, &frames)?;
        loop {
            let mut registers = Registers::at(&mut stack, frame.base);
            let at = calculator.run(frame.next as usize, &mut registers, &mut self.matcher)?;
            let instruction = &code.instructions[at];
            let found = match &instruction.operation {
                Operation::Derive(premise) => {
                    let mut found = registers.get(premise.node);
                    if found == Term::NONE {
                        found = found_earlier(premise, &registers);
                    }
                    frame.next = at as u32;
                    if found == Term::NONE {
                        let goal =
                            Goal { form: premise.form, inputs: premise.inputs.map(|it| registers.get(it)) };
                        frames.push(frame);
                        frame = self.enter(
                            code,
                            goal,
                            frame.base + frame.routine.registers as usize,
                            &mut stack,
                            &frames,
                        )?;
                        continue;
                    }
                    found
                }
                operation => {
                    let found = match operation {
                        Operation::Conclude(conclusion) => Term(self.add_node(conclusion, &registers)),
                        _ => UNDERIVABLE,
                    };
                    if found == UNDERIVABLE {
                        self.failed += 1;
                    } else if u64::from(self.tree.size(found.0)) > self.max_nodes {
                        return Err(self.stop_at(self.too_many_nodes(), code, &frames));
                    }
                    let Some(parent) = frames.pop() else {
                        return Ok((found != UNDERIVABLE).then_some(found.0));
                    };
                    frame = parent;
                    found
                }
            };
            self.take_premise(code, found, &mut frame, &mut stack);
        }
    }

    /// Starts on a goal.
    #[inline(always)]
    fn enter(
        &mut self,
        code: &Code,
        goal: Goal,
        base: usize,
        stack: &mut Vec<Term>,
        frames: &[Frame],
    ) -> Result<Frame, Stop> {
        self.started += 1;
        if self.started.is_multiple_of(CHECK_EVERY) {
            self.check_limits().map_err(|error| self.stop_at(error, code, frames))?;
        }
        let routine = code.routine_for(goal.form, goal.subject(self.matcher.semantics), self.matcher.terms);
        if !frames.is_empty() {
            // The general evaluator looks for a circle in the same way, and then says so.
            let ancestor = &frames[(1 << frames.len().ilog2()) - 1];
            if ancestor.routine == routine && stack[ancestor.base..][..MOST_INPUTS] == goal.inputs {
                return Err(Stop::GivenUp);
            }
        }
        if stack.len() < base + REGISTERS {
            stack.resize(base + 4 * REGISTERS, Term::NONE);
        }
        let registers = Registers::at(stack, base).0;
        registers[..MOST_INPUTS].copy_from_slice(&goal.inputs);
        registers[FIRST_PREMISE..=NOTHING].fill(Term::NONE);
        Ok(Frame { routine, next: routine.start, base })
    }

    /// Goes on from the instruction that asked for a premise.
    #[inline(always)]
    fn take_premise(&self, code: &Code, found: Term, frame: &mut Frame, stack: &mut [Term]) {
        let instruction = &code.instructions[frame.next as usize];
        let mut registers = Registers::at(stack, frame.base);
        if let Operation::Derive(premise) = &instruction.operation {
            registers.set(premise.node, found);
        }
        if found == UNDERIVABLE {
            frame.next = instruction.otherwise;
        } else {
            registers.set_each(instruction.to, self.tree.outputs(found.0));
            frame.next += 1;
        }
    }

    #[inline(always)]
    fn add_node(&mut self, conclusion: &Conclusion, registers: &Registers) -> NodeId {
        let words = conclusion.words.iter().map(|&it| registers.get(it));
        let node = self.tree.add_words(conclusion.rule, conclusion.inputs, conclusion.outputs, words);
        for &(premises, value) in &conclusion.prints {
            self.tree.prints.entry(node).or_default().push((premises, registers.get(value)));
            self.printed.push(registers.get(value));
        }
        self.has_passed_over_rules |= !conclusion.is_last;
        node
    }

    #[cold]
    fn stop_at(&self, limit: Error, code: &Code, frames: &[Frame]) -> Stop {
        let rules =
            frames.iter().filter_map(|frame| match &code.instructions[frame.next as usize].operation {
                Operation::Derive(premise) => Some(premise.rule),
                _ => None,
            });
        Stop::Limit(self.with_busiest_rules(limit, rules))
    }
}
