//! Keeps the past values of an expression in a list, or works out its rate.

use std::rc::Rc;

use pixplan_plan::model::{Action, Kind, Op, Program, Rule, Trigger};
use pixplan_plan::{Operator, Since};

use super::evaluator::Evaluator;
use crate::value::{Fields, List, Scalar, Value};

/// How often a value is sampled if no data ever sets it, as with one that follows the clock.
const DEFAULT_EVERY_MS: u32 = 1000;

impl Evaluator<'_> {
    /// The last `count` values of `number`, taken whenever it is set or else at an interval.
    pub fn history(&mut self, number: &Scalar, count: u16, every_ms: Option<u32>) -> List {
        let name = self.record(Kind::Number, number.program(), count, every_ms, None);
        let item = Scalar {
            range: number.range,
            whole: number.whole,
            ..Scalar::live(Op::Field(name), &self.fields)
        };
        List::Held {
            item: Rc::new(Value::Number(item)),
            capacity: count,
            fields: self.fields.clone(),
        }
    }

    /// How fast `counter` rose between the last two times that its data was set, for each second.
    pub fn rate(&mut self, counter: &Scalar) -> Option<Scalar> {
        let inputs = self.fields.inputs(&counter.code.ops);
        if inputs.is_empty() {
            return None;
        }
        let id = Fields::fingerprint(&counter.code.ops);
        let names = ["rate", "last count", "last time"].map(|what| format!("${what} of {id:016x}"));
        let added =
            names.each_ref().map(|name| self.fields.add(Fields::plain(name, Kind::Number, None)));
        let [rate, last, then] =
            names.clone().map(|name| Scalar::live(Op::Field(name), &self.fields));
        if added[0] {
            let now = Scalar::live(Op::Timer(Since::Start, 1), &self.fields);
            let passed = &now - &then;
            // A counter that falls has started again from zero.
            let risen = counter.less(&last).select(counter, counter - &last);
            let new = passed.less(0).select(Scalar::missing(), risen * 1000 / &passed);
            let values = [new, counter.clone(), now];
            let set = |(name, value): (String, Scalar)| Action::Set(name, value.program());
            self.recordings.push(Rule {
                screen: None,
                trigger: Trigger::Set(inputs.into_iter().collect()),
                // Values that arrive together tell nothing of the rate until a later one does.
                guard: Some((!passed.equals(0).holds()).program()),
                actions: names.into_iter().zip(values).map(set).collect(),
            });
        }
        Some(counter.is_missing().select(Scalar::missing(), rate))
    }

    /// The name of a list that gains the result of `value` while `guard` allows.
    pub fn record(
        &mut self,
        kind: Kind,
        value: Program,
        count: u16,
        every_ms: Option<u32>,
        guard: Option<Program>,
    ) -> String {
        // The name says only what is recorded, so that a list keeps its items when its length is
        // edited.
        let source = match value.0.as_slice() {
            [Op::Field(name)] | [Op::Field(name), Op::WriteText] => name.clone(),
            ops => format!("{:016x}", Fields::fingerprint(ops)),
        };
        let interval = every_ms.map_or(String::new(), |every| format!(" every {every}ms"));
        let mut name = format!("$history of {source}{interval}");
        if self.fields.capacity(&name).is_some_and(|capacity| capacity != count) {
            name = format!("{name} x{count}");
        }
        if self.fields.add(Fields::plain(&name, kind, Some(count))) {
            let inputs = self.fields.inputs(&value.0);
            let trigger = match every_ms {
                None if !inputs.is_empty() => Trigger::Set(inputs.into_iter().collect()),
                _ => Trigger::Every(every_ms.unwrap_or(DEFAULT_EVERY_MS)),
            };
            let waits = matches!(trigger, Trigger::Every(_)) && kind == Kind::Number;
            let first = waits.then(|| Trigger::Becomes(awaits_first(&name, &value)));
            for trigger in [trigger].into_iter().chain(first) {
                let (guard, actions) =
                    (guard.clone(), vec![Action::Push(name.clone(), value.clone())]);
                self.recordings.push(Rule { screen: None, trigger, guard, actions });
            }
        }
        name
    }
}

/// Whether `list` is empty although `number` has a value, so that a chart need not start blank.
fn awaits_first(list: &str, number: &Program) -> Program {
    let empty = [Op::Length(list.into()), Op::Apply(Operator::Not)];
    let present = [Operator::IsMissing, Operator::Not, Operator::And].map(Op::Apply);
    Program([&empty[..], &number.0, &present].concat())
}
