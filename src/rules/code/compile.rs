//! From rules and the cases of functions to instructions.

use std::mem::discriminant;

use rustc_hash::FxHashMap;

use super::link::{Alternative, Step, StepId, link};
use super::{
    Code, Conclusion, Entry, FIRST_PREMISE, Interpreted, MOST_PREMISES, NOTHING, Operation, Premise,
    REGISTERS, Register, Routine,
};
use crate::rules::operators::Operator;
use crate::rules::{
    CLAUSE_SLOTS, Clause, Expr, Function, JudgmentForm, JudgmentPattern, Language, MOST_INPUTS, Requirement,
    RuleId, Semantics,
};
use crate::term::{Contents, Head, SortId, Sorts, Term, Terms};

/// Each step is compared with all before it in its routine. Later rules are left to the general evaluator.
const MOST_STEPS: usize = 2000;

/// Something that no instruction can do.
struct Unsupported;

type Compiled<T = ()> = Result<T, Unsupported>;

/// Compiles one routine.
struct Compiler<'c> {
    language: &'c Language,
    terms: &'c Terms,
    interpreted: &'c mut Vec<Interpreted>,
    /// Those of all the routine's rules so far.
    all_steps: Vec<Step>,
    registers: usize,
    premises: Vec<Premise>,
    /// Of the rule in hand.
    steps: Vec<StepId>,
    slots: Vec<Option<Register>>,
    /// Sorts that each register's term is known to be of.
    known: Vec<Sorts>,
}

pub(crate) fn compile(language: &Language, semantics: &Semantics) -> Code {
    let mut code = Code::default();
    let mut known = FxHashMap::<&[RuleId], Routine>::default();
    for form in &semantics.forms {
        let mut routine =
            |rules| *known.entry(rules).or_insert_with(|| of_rules(language, semantics, rules, &mut code));
        let entries = form.rules_by_head.iter().zip(&form.rules_by_operator).map(|(rules, by_operator)| {
            if by_operator.is_empty() {
                Entry::Routine(routine(rules))
            } else {
                Entry::ByOperator(by_operator.iter().map(|it| routine(it)).collect())
            }
        });
        let entries = entries.collect();
        code.goals.push(entries);
    }
    code.functions = language.functions.iter().map(|it| of_function(language, it, &mut code)).collect();
    code
}

fn of_rules(language: &Language, semantics: &Semantics, rules: &[RuleId], code: &mut Code) -> Routine {
    let mut compiler = Compiler::new(language, &mut code.interpreted, NOTHING + 1);
    let one = |&id: &RuleId| {
        compiler.alternative(semantics.rules[id].variables.len(), |it| {
            it.rule(semantics, id, rules.last() == Some(&id))
        })
    };
    let alternatives: Vec<_> = rules.iter().map(one).collect();
    Routine {
        start: link(&alternatives, &compiler.all_steps, &mut code.instructions),
        registers: compiler.registers as u32,
    }
}

fn of_function(language: &Language, function: &Function, code: &mut Code) -> Routine {
    let mut compiler = Compiler::new(language, &mut code.interpreted, CLAUSE_SLOTS);
    let alternatives: Vec<_> = function
        .clauses
        .iter()
        .map(|clause| compiler.alternative(CLAUSE_SLOTS, |it| it.clause(clause)))
        .collect();
    Routine {
        start: link(&alternatives, &compiler.all_steps, &mut code.instructions),
        registers: compiler.registers as u32,
    }
}

/// The sort whose terms a function's first case gives back as they are, as in `toNumber(n) = n`.
fn kept_sort(function: &Function) -> Option<SortId> {
    match function.clauses.first()? {
        Clause { parameters, guard: None, result: Expr::Variable(result, _), .. } => match parameters[..] {
            [Expr::Variable(slot, sort)] if slot == *result => Some(sort),
            _ => None,
        },
        _ => None,
    }
}

impl<'c> Compiler<'c> {
    fn new(language: &'c Language, interpreted: &'c mut Vec<Interpreted>, reserved: usize) -> Compiler<'c> {
        Compiler {
            language,
            terms: &language.terms,
            interpreted,
            all_steps: Vec::new(),
            registers: reserved,
            premises: Vec::new(),
            steps: Vec::new(),
            slots: Vec::new(),
            known: vec![0; REGISTERS],
        }
    }

    /// `compile` gives the step from which the alternative is committed. What comes before the first
    /// thing that is unsupported may still rule the alternative out.
    fn alternative(
        &mut self,
        slots: usize,
        compile: impl FnOnce(&mut Self) -> Compiled<usize>,
    ) -> Alternative {
        self.slots = vec![None; slots];
        self.known[..self.registers].fill(0);
        let committed_from = compile(self).unwrap_or_else(|Unsupported| {
            self.end_with(Operation::GiveUp);
            self.steps.len() - 1
        });
        Alternative { steps: std::mem::take(&mut self.steps), committed_from }
    }

    fn rule(&mut self, semantics: &Semantics, id: RuleId, is_last: bool) -> Compiled<usize> {
        let rule = &semantics.rules[id];
        let form = &semantics.forms[rule.conclusion.form];
        form.inputs.iter().zip(0..).for_each(|(&place, argument)| self.learn(argument, form.sorts[place]));
        self.arguments(&rule.conclusion.inputs)?;
        let earlier = self.premises.len();
        let mut premises = Vec::new();
        let mut prints = Vec::new();
        for line in &rule.antecedents {
            match &line.requirement {
                Requirement::Premise { pattern, strands, .. } if strands.is_empty() => {
                    premises.push(self.premise(pattern, &semantics.forms[pattern.form], id, earlier)?)
                }
                Requirement::Premise { .. } => return Err(Unsupported),
                Requirement::Condition(test) => self.condition(test)?,
                Requirement::Print(value) => prints.push((premises.len(), self.value(value)?)),
            }
        }
        let inputs = rule.conclusion.inputs.len() as u8;
        let outputs = self.values(&rule.conclusion.outputs)?;
        let conclusion = Conclusion {
            rule: id,
            words: (0..inputs).chain(outputs.iter().copied()).chain(premises).collect(),
            inputs,
            outputs: outputs.len() as u8,
            prints: prints.into(),
            is_last,
        };
        self.end_with(Operation::Conclude(Box::new(conclusion)));
        Ok(self.steps.len() - 1)
    }

    fn clause(&mut self, clause: &Clause) -> Compiled<usize> {
        self.arguments(&clause.parameters)?;
        clause.guard.iter().try_for_each(|it| self.condition(it))?;
        let committed_from = self.steps.len();
        let result = self.value(&clause.result).map(Operation::Return).unwrap_or_else(|Unsupported| {
            self.steps.truncate(committed_from);
            Operation::GiveUp
        });
        self.end_with(result);
        Ok(committed_from)
    }

    fn arguments(&mut self, patterns: &[Expr]) -> Compiled {
        patterns.iter().zip(0..).try_for_each(|(pattern, argument)| self.pattern(pattern, argument))
    }

    /// Adds an operation that has so many results, unless the rule has it already. It gives the first one's register.
    fn add(&mut self, operation: Operation, results: usize) -> Compiled<Register> {
        if self.registers + results >= REGISTERS || self.all_steps.len() >= MOST_STEPS {
            return Err(Unsupported);
        }
        let is_same =
            |other: &Operation| discriminant(other) == discriminant(&operation) && *other == operation;
        let known = StepId::all(&self.all_steps).find(|&id| is_same(&self.all_steps[id].operation));
        let id = known.unwrap_or(StepId::new(self.all_steps.len()));
        if known.is_none() {
            self.all_steps.push(Step { operation, to: self.registers as Register });
            self.registers += results;
        }
        if !self.steps.contains(&id) {
            self.steps.push(id);
        }
        Ok(self.all_steps[id].to)
    }

    fn end_with(&mut self, operation: Operation) {
        self.steps.push(StepId::new(self.all_steps.len()));
        self.all_steps.push(Step { operation, to: 0 });
    }

    fn own_steps(&self) -> impl Iterator<Item = &Step> {
        self.steps.iter().map(|&id| &self.all_steps[id])
    }

    fn test(&mut self, operation: Operation) -> Compiled {
        self.add(operation, 0).map(drop)
    }

    /// It gives the register of the premise's node. `earlier` is how many premises the earlier rules have.
    fn premise(
        &mut self,
        pattern: &JudgmentPattern,
        form: &JudgmentForm,
        rule: RuleId,
        earlier: usize,
    ) -> Compiled<Register> {
        let mut inputs = [NOTHING as Register; MOST_INPUTS];
        for (register, input) in inputs.iter_mut().zip(&pattern.inputs) {
            *register = self.value(input)?;
        }
        for (&term, &place) in inputs.iter().zip(&form.inputs) {
            if !self.is_known(term, form.sorts[place]) {
                self.test(Operation::Expect { term, sort: form.sorts[place] })?;
            }
        }
        let premise = match self.premises.iter().find(|it| it.form == pattern.form && it.inputs == inputs) {
            Some(known) => known.clone(),
            None if self.premises.len() == MOST_PREMISES => return Err(Unsupported),
            None => {
                let alike = self.premises[..earlier].iter().filter(|it| it.form == pattern.form);
                let earlier = alike.map(|it| Premise { earlier: Box::default(), ..it.clone() }).collect();
                let node = (FIRST_PREMISE + self.premises.len()) as Register;
                self.premises.push(Premise { form: pattern.form, inputs, node, rule, earlier });
                self.premises[self.premises.len() - 1].clone()
            }
        };
        let node = premise.node;
        // A rule that has one premise twice gets two nodes, as it prints twice.
        if self.own_steps().any(|it| matches!(&it.operation, Operation::Derive(own) if own.node == node)) {
            return Err(Unsupported);
        }
        let first = self.add(Operation::Derive(Box::new(premise)), pattern.outputs.len())?;
        pattern
            .outputs
            .iter()
            .zip(first..=Register::MAX)
            .try_for_each(|(place, output)| self.pattern(place, output))?;
        Ok(node)
    }

    fn learn(&mut self, term: Register, sort: SortId) {
        self.known[usize::from(term)] |= self.terms.signature.sorts[sort].within;
    }

    fn is_known(&self, term: Register, sort: SortId) -> bool {
        self.known[usize::from(term)] >> sort & 1 == 1
    }

    /// A term is of a sort by one of its productions. Where only one can be it, its parts have that one's sorts.
    fn learn_parts(&mut self, whole: Register, head: Head, first: Register) {
        let productions = &self.terms.signature.constructor(head).productions;
        for (sort, parts) in productions.iter().filter(|_| head.is_constructor()) {
            if self.is_known(whole, *sort) && productions.iter().filter(|it| it.0 == *sort).count() == 1 {
                parts.iter().zip(first..=Register::MAX).for_each(|(&sort, part)| self.learn(part, sort));
            }
        }
    }

    fn of_sort(&mut self, term: Register, sort: SortId) -> Compiled {
        if !self.is_known(term, sort) {
            self.test(Operation::IsA { term, sort })?;
            self.learn(term, sort);
        }
        Ok(())
    }

    fn constant(&self, term: Term) -> Compiled<Term> {
        if self.terms.contains(term, Contents::OPEN) { Err(Unsupported) } else { Ok(term) }
    }

    fn pattern(&mut self, pattern: &Expr, term: Register) -> Compiled {
        match *pattern {
            Expr::Variable(slot, sort) if self.slots[slot].is_none() => {
                self.slots[slot] = Some(term);
                self.of_sort(term, sort)
            }
            Expr::Any(sort) => self.of_sort(term, sort),
            Expr::Constant(constant) => self.test(Operation::Is { term, constant: self.constant(constant)? }),
            Expr::Node(head, ref parts) => {
                // A binder whose name the rule has already may have to be renamed.
                let is_named = |bind: &(usize, usize)| matches!(parts[bind.0], Expr::Variable(slot, _) if self.slots[slot].is_some());
                if self.terms.signature.constructor(head).binds.iter().any(is_named) {
                    return Err(Unsupported);
                }
                let first = self.add(Operation::TakeApart { whole: term, head }, parts.len())?;
                self.learn_parts(term, head, first);
                parts
                    .iter()
                    .zip(first..=Register::MAX)
                    .try_for_each(|(part, register)| self.pattern(part, register))
            }
            Expr::Sequence(_) | Expr::Split(..) | Expr::Plug(..) => Err(Unsupported),
            _ => {
                let built = self.value(pattern)?;
                self.test(Operation::Same([built, term]))
            }
        }
    }

    fn condition(&mut self, test: &Expr) -> Compiled {
        let is_plain = |it: &Expr| {
            matches!(*it, Expr::Any(_))
                || matches!(*it, Expr::Constant(term) if !self.terms.contains(term, Contents::all()))
        };
        match test {
            Expr::Bind(sides) => {
                let value = self.value(&sides[1])?;
                self.pattern(&sides[0], value)
            }
            Expr::Among { value, patterns, is_wanted } if patterns.iter().all(is_plain) => {
                let sorts = patterns
                    .iter()
                    .fold(0, |all, it| if let Expr::Any(sort) = it { all | 1 << sort } else { all });
                let constants = patterns
                    .iter()
                    .filter_map(|it| if let Expr::Constant(term) = it { Some(*term) } else { None })
                    .collect();
                let term = self.value(value)?;
                self.test(Operation::Among { term, sorts, constants, is_wanted: *is_wanted })
            }
            _ => {
                let term = self.value(test)?;
                self.test(Operation::Is { term, constant: Term::TRUE })
            }
        }
    }

    fn values(&mut self, exprs: &[Expr]) -> Compiled<Box<[Register]>> {
        exprs.iter().map(|it| self.value(it)).collect()
    }

    fn operands<const N: usize>(&mut self, exprs: &[Expr; N]) -> Compiled<[Register; N]> {
        let registers = self.values(exprs)?;
        Ok(std::array::from_fn(|it| registers[it]))
    }

    fn value(&mut self, expr: &Expr) -> Compiled<Register> {
        let operation = match expr {
            &Expr::Variable(slot, _) => return self.slots[slot].ok_or(Unsupported),
            &Expr::Constant(term) => Operation::Constant(self.constant(term)?),
            Expr::Node(head, parts) => {
                let parts = self.values(parts)?;
                // What the rule has taken apart need not be made again.
                let original = self.own_steps().find_map(|step| match *step {
                    Step { operation: Operation::TakeApart { whole, head: own }, to: first }
                        if own == *head =>
                    {
                        parts
                            .iter()
                            .zip(first..=Register::MAX)
                            .all(|(&part, own)| part == own)
                            .then_some(whole)
                    }
                    _ => None,
                });
                if let Some(original) = original {
                    return Ok(original);
                }
                Operation::Make { head: *head, parts }
            }
            Expr::Update(kind, parts) => Operation::Update(*kind, self.operands(parts)?),
            Expr::Lookup(parts) => Operation::Lookup(self.operands(parts)?),
            Expr::Operator(operator, operands) if !matches!(operator, Operator::And | Operator::Or) => {
                Operation::Operate(*operator, self.operands(operands)?)
            }
            Expr::Apply(parts) => {
                let operator = self.value(&parts[0])?;
                self.test(Operation::IsStrict(operator))?;
                Operation::Apply(self.operands(parts)?)
            }
            Expr::Call(function, arguments) if self.takes(*function, arguments.len()) => {
                let arguments = self.values(arguments)?;
                let kept = kept_sort(&self.language.functions[*function]);
                if kept.is_some_and(|sort| self.is_known(arguments[0], sort)) {
                    return Ok(arguments[0]);
                }
                Operation::Call {
                    function: *function as u32,
                    arguments,
                    kept: kept.map_or(0, |sort| 1 << sort),
                }
            }
            _ => {
                self.interpreted.push(Interpreted { expr: expr.clone(), slots: self.slots.clone() });
                Operation::Interpret(self.interpreted.len() as u32 - 1)
            }
        };
        self.add(operation, 1)
    }

    fn takes(&self, function: usize, arguments: usize) -> bool {
        arguments <= CLAUSE_SLOTS
            && self.language.functions[function].clauses.iter().all(|it| it.parameters.len() == arguments)
    }
}
