//! Makes a function of each operator whose entry asks for one.

use pixplan_plan::Operator;
use pixplan_plan::compute::{Gives, Operand};

use super::arguments::{Bool, Number, Single};
use super::entry::{Accepts, Argument, Call, Count, Function, Parameter};
use crate::fault::Result;
use crate::value::{Scalar, Text, Type, Value};

pub fn entries() -> Vec<Function> {
    Operator::ALL.iter().copied().filter_map(entry).collect()
}

fn entry(operator: Operator) -> Option<Function> {
    let signature = operator.signature();
    let function = signature.function?;
    let (name, aliases) = function.names.split_first()?;
    let (gives, wrap): (_, fn(Scalar) -> Value) = match signature.gives {
        Gives::Bool => (Type::Bool, Value::Bool),
        Gives::Number | Gives::Whole | Gives::Same => (Type::Number, Value::Number),
    };
    let parameter =
        |&(name, operand)| Parameter { name, accepts: reader(operand).0, count: Count::One };
    Some(Function {
        name,
        aliases,
        parameters: signature.operands.iter().map(parameter).collect(),
        gives: Some(gives),
        doc: function.doc,
        example: function.example,
        shows: function.shows,
        remembers: false,
        implementation: Box::new(move |call| {
            let operands = signature.operands.iter().map(|(_, operand)| reader(*operand).1(call));
            let operands = operands.collect::<Result<Vec<_>>>()?;
            Ok(wrap(Scalar::apply(operator, &Vec::from_iter(&operands))))
        }),
    })
}

fn reader(operand: Operand) -> (Accepts, fn(&mut Call) -> Result<Scalar>) {
    match operand {
        Operand::Number => (Number::ACCEPTS, Number::read),
        Operand::Bool => (Bool::ACCEPTS, Bool::read),
        Operand::Text => (Text::ACCEPTS, |call| Ok(Text::read(call)?.as_operand())),
        Operand::Any => (Single::ACCEPTS, |call| {
            Ok(match Single::read(call)? {
                Value::Text(text) => text.as_operand(),
                other => other.scalar().unwrap_or_else(Scalar::missing),
            })
        }),
    }
}
