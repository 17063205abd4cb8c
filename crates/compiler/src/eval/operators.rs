//! Types and applies the operators.

use pixplan_plan::Operator;
use pixplan_syntax::{BinaryOp, Diagnostic, Expr, Span, UnaryOp};

use super::evaluator::Evaluator;
use crate::fault::{Result, fail};
use crate::scope::Scope;
use crate::value::{Type, Value};

/// An operator copies the code of its operands, so it is dearer than reading a name.
const OPERATOR_WORK: usize = 4;

impl<'a> Evaluator<'a> {
    pub(super) fn unary(
        &mut self,
        op: UnaryOp,
        operand: &Expr,
        scope: &Scope<'a>,
    ) -> Result<Value> {
        match op {
            UnaryOp::Negate => Ok(Value::Number(-self.number(operand, scope)?)),
            UnaryOp::Not => Ok(Value::Bool(!self.condition(operand, scope)?)),
            UnaryOp::BitNot => fail(operand.span, "`~` is only for panel files"),
        }
    }

    pub(super) fn chain(
        &mut self,
        first: &Expr,
        rest: &[(BinaryOp, Expr)],
        scope: &Scope<'a>,
    ) -> Result<Value> {
        let (mut left, mut span) = (self.eval(first, scope)?, first.span);
        for (op, operand) in rest {
            let right = match (&left, operand.bool()) {
                // `pump == on` means the switch, not the colour.
                (Value::Bool(_), Ok(_)) => Value::Bool(self.condition(operand, scope)?),
                _ => self.eval(operand, scope)?,
            };
            left = self.binary(*op, (&left, span), (&right, operand.span))?;
            span = span.to(operand.span);
        }
        Ok(left)
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        left: (&Value, Span),
        right: (&Value, Span),
    ) -> Result<Value> {
        let span = left.1.to(right.1);
        if let (BinaryOp::Add, Value::Text(first), Value::Text(second)) = (op, left.0, right.0) {
            return self.join(first, second, span).map(Value::Text);
        }
        let weight = |value: &Value| value.text().map_or(0, |text| text.weight());
        self.spend(OPERATOR_WORK + weight(left.0) + weight(right.0), span)?;
        if let Some(value) = apply(op, left.0, right.0) {
            return Ok(value);
        }
        let (symbol, a, b) = (op.symbol(), left.0.describe(), right.0.describe());
        let error = Diagnostic::error(span, format!("`{symbol}` cannot take {a} and {b}"));
        let error = error.label(left.1, a).label(right.1, b);
        let has_text = matches!(left.0, Value::Text(_)) || matches!(right.0, Value::Text(_));
        Err(match op {
            BinaryOp::BitAnd => error.help("write `&&` for \"and\""),
            BinaryOp::BitOr => error.help("write `||` for \"or\""),
            BinaryOp::BitXor => error.help("write `pow(a, 2)` for a power"),
            BinaryOp::Add if has_text => error.help("put values in a string, as in \"{a} {b}\""),
            _ => error,
        }
        .into())
    }
}

fn apply(op: BinaryOp, left: &Value, right: &Value) -> Option<Value> {
    use BinaryOp::{Equal, Fallback, NotEqual};
    match (op, left, right) {
        (Fallback, Value::Missing, other) => Some(other.clone()),
        (Fallback, Value::Text(text), _) => Some(Value::Text(text.otherwise(&right.text()?))),
        (Fallback, Value::Time(first, _), Value::Time(second, _)) => {
            let zone = Value::select_zone(&first.is_missing(), right, left);
            Some(Value::Time(first.otherwise(second), zone))
        }
        (Fallback, ..) if left.agrees_with(right) => {
            Some(left.with_scalar(left.scalar()?.otherwise(right.scalar()?)))
        }
        (Equal, Value::Missing, other) | (Equal, other, Value::Missing) => {
            other.is_missing().map(Value::Bool)
        }
        (Equal, Value::Text(a), Value::Text(b)) => Some(Value::Bool(a.equals(b))),
        (Equal, ..) if left.agrees_with(right) => {
            Some(Value::Bool(left.scalar()?.equals(right.scalar()?)))
        }
        (NotEqual, ..) => Some(Value::Bool(!apply(Equal, left, right)?.scalar()?)),
        _ => calculate(op, left, right),
    }
}

fn calculate(op: BinaryOp, left: &Value, right: &Value) -> Option<Value> {
    let is_number = |value: &Value| value.fits(Type::Number);
    let is_time = |value: &Value| value.ty() == Type::Time;
    let is_bool = |value: &Value| value.fits(Type::Bool);
    let numbers = is_number(left) && is_number(right);
    let times = is_time(left) && is_time(right);
    let (number, truth) = (&Value::Percent(0.0), &Value::Bool(false.into()));
    let (operator, like) = match op {
        BinaryOp::Add if numbers || is_time(left) && is_number(right) => (Operator::Add, left),
        BinaryOp::Add if is_number(left) && is_time(right) => (Operator::Add, right),
        BinaryOp::Subtract if numbers || times => (Operator::Subtract, number),
        BinaryOp::Subtract if is_time(left) && is_number(right) => (Operator::Subtract, left),
        BinaryOp::Multiply if numbers => (Operator::Multiply, number),
        BinaryOp::Divide if numbers => (Operator::Divide, number),
        BinaryOp::Remainder if numbers => (Operator::Modulo, number),
        BinaryOp::Less if numbers || times => (Operator::Less, truth),
        BinaryOp::LessOrEqual if numbers || times => (Operator::LessOrEqual, truth),
        BinaryOp::Greater if numbers || times => (Operator::Greater, truth),
        BinaryOp::GreaterOrEqual if numbers || times => (Operator::GreaterOrEqual, truth),
        BinaryOp::And if is_bool(left) && is_bool(right) => (Operator::And, truth),
        BinaryOp::Or if is_bool(left) && is_bool(right) => (Operator::Or, truth),
        _ => return None,
    };
    Some(like.with_scalar(left.scalar()?.binary(operator, right.scalar()?)))
}
