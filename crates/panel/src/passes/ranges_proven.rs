//! Guarantees that a value which changes as the panel runs stays within its field.
//!
//! Controls and positions take few values, so they are simply tried. A fault is reported only
//! with values that cause it, so there are no false alarms.

use std::iter::StepBy;
use std::ops::RangeInclusive;

use pixplan_plan::model::driver::Var;

use crate::eval::Run;

/// Enough to try every column of the widest memory.
const MAX_TRIALS: usize = 1 << 13;

/// The values that a variable takes.
#[derive(Clone, Debug)]
pub struct Domain {
    pub var: Var,
    pub values: StepBy<RangeInclusive<i32>>,
    /// The name in files, and its value in terms of `var`.
    pub shown: (String, Run),
}

impl Domain {
    pub fn new(name: &str, var: Var, values: RangeInclusive<i32>) -> Self {
        Self { var, values: values.step_by(1), shown: (name.into(), var.into()) }
    }
}

/// A value that is not allowed, and when it arises.
#[derive(Debug)]
pub struct Counterexample {
    pub value: i32,
    pub circumstances: String,
}

#[derive(Debug, Default)]
pub struct Proof {
    /// The greatest value, if every case was tried.
    pub most: Option<i32>,
    pub trials: usize,
}

/// Tries `value` in the cases where all `guards` hold.
pub fn prove(
    value: &Run,
    guards: &[Run],
    domains: &[Domain],
    is_allowed: impl Fn(i32) -> bool,
) -> Result<Proof, Counterexample> {
    let mut used: Vec<_> = domains.iter().filter(|domain| reads(value, domain.var)).collect();
    let is_used = |var| used.iter().any(|domain: &&Domain| domain.var == var);
    // A guard matters if it shares a variable with the value, and then so do its other variables.
    let guards: Vec<_> = guards
        .iter()
        .filter(|guard| {
            domains.iter().any(|domain| is_used(domain.var) && reads(guard, domain.var))
        })
        .collect();
    let ordered = [(Var::X, Var::Right), (Var::Y, Var::Bottom)];
    let guarding =
        domains.iter().filter(|d| !is_used(d.var) && guards.iter().any(|g| reads(g, d.var)));
    used.extend(guarding.collect::<Vec<_>>());

    let share = (MAX_TRIALS as f64).powf(1.0 / used.len().max(1) as f64) as usize;
    let mut exhaustive = true;
    let mut sample = |domain: &&Domain| -> Vec<i32> {
        let count = domain.values.size_hint().0;
        exhaustive &= count <= share;
        let spread = domain.values.clone().step_by(count.div_ceil(share).max(1));
        spread.chain(domain.values.clone().nth(count.saturating_sub(1))).collect()
    };
    let samples: Vec<_> = used.iter().map(&mut sample).collect();
    let cases = samples.iter().fold(1, |cases: usize, values| cases.saturating_mul(values.len()));
    let trials = cases.min(2 * MAX_TRIALS);

    let mut most = 0;
    let mut case = Vec::with_capacity(used.len());
    for mut number in 0..trials {
        case.clear();
        for (domain, values) in used.iter().zip(&samples) {
            case.push((domain.var, values[number % values.len()]));
            number /= values.len();
        }
        let of = |var| case.iter().find(|(known, _)| *known == var).map(|(_, value)| *value);
        let is_area = ordered.iter().all(|&(a, b)| of(a).zip(of(b)).is_none_or(|(a, b)| a < b));
        if !is_area || guards.iter().any(|guard| evaluate(guard, &case) == 0) {
            continue;
        }
        let result = evaluate(value, &case);
        if !is_allowed(result) {
            let state = |d: &&Domain| format!("`{}` is {}", d.shown.0, evaluate(&d.shown.1, &case));
            let circumstances = used.iter().map(state).collect::<Vec<_>>().join(" and ");
            return Err(Counterexample { value: result, circumstances });
        }
        most = most.max(result);
    }
    Ok(Proof { most: (exhaustive && trials == cases).then_some(most), trials })
}

pub fn reads(run: &Run, var: Var) -> bool {
    match run {
        Run::Int(_) => false,
        Run::Var(read) => *read == var,
        Run::Op(_, left, right) => reads(left, var) || reads(right, var),
        Run::If(condition, then, otherwise) => {
            reads(condition, var) || reads(then, var) || reads(otherwise, var)
        }
        Run::Table(index, _) => reads(index, var),
    }
}

fn evaluate(run: &Run, case: &[(Var, i32)]) -> i32 {
    match run {
        Run::Int(value) => *value,
        Run::Var(var) => case.iter().find(|(known, _)| known == var).map_or(0, |(_, value)| *value),
        Run::Op(operator, left, right) => {
            operator.apply(evaluate(left, case), evaluate(right, case))
        }
        Run::If(condition, then, otherwise) => {
            evaluate(if evaluate(condition, case) != 0 { then } else { otherwise }, case)
        }
        Run::Table(index, table) => {
            let index = evaluate(index, case).max(0) as usize;
            table.get(index).or(table.last()).copied().unwrap_or(0)
        }
    }
}
