//! The operators, on fixed values and on those that the runtime works out.

use pixplan_plan::model::driver::Operator;
use pixplan_syntax::{BinaryOp, Diagnostic, Span, UnaryOp};

use super::{Run, Value, not, terms};
use crate::limits::MAX_LIVE_TERMS;

pub fn unary(op: UnaryOp, value: &Value, span: Span) -> Result<Value, Diagnostic> {
    match (op, value.int()) {
        (UnaryOp::Not, Some(number)) => Ok(Value::Bool(number == 0)),
        (UnaryOp::Not, None) => bounded(not(value.run(span)?), span),
        (UnaryOp::Negate, _) => binary(BinaryOp::Multiply, value, &Value::Int(-1), span),
        (UnaryOp::BitNot, _) => binary(BinaryOp::BitXor, value, &Value::Int(-1), span),
    }
}

pub fn binary(op: BinaryOp, left: &Value, right: &Value, span: Span) -> Result<Value, Diagnostic> {
    let fault = |text: &str| Diagnostic::error(span, text);
    if matches!(op, BinaryOp::Divide | BinaryOp::Remainder) && right.real() == Some(0.0) {
        return Err(fault("division by zero"));
    }
    let is_equality = matches!(op, BinaryOp::Equal | BinaryOp::NotEqual);
    if is_equality && let Some((left, right)) = left.spelling().zip(right.spelling()) {
        return Ok(Value::Bool((left == right) == (op == BinaryOp::Equal)));
    }
    if let Some((left, right)) = left.int().zip(right.int()) {
        return whole(op, left, right).ok_or_else(|| fault("this arithmetic overflows"));
    }
    let unfit = || fault(&format!("`{}` cannot combine `{left}` and `{right}`", op.symbol()));
    if left.is_live() || right.is_live() {
        let run = live(op, left.run(span)?, right.run(span)?).ok_or_else(unfit)?;
        return bounded(run, span);
    }
    match real(op, left, right).ok_or_else(unfit)? {
        Value::Real(amount) | Value::Measure(amount, _) if !amount.is_finite() => {
            Err(fault("this arithmetic overflows"))
        }
        value => Ok(value),
    }
}

/// `run` as a value, unless it has grown beyond what a runtime should work out.
pub fn bounded(run: Run, span: Span) -> Result<Value, Diagnostic> {
    if terms(&run) > MAX_LIVE_TERMS {
        let message = format!("this needs over {MAX_LIVE_TERMS} terms as the panel runs");
        return Err(Diagnostic::error(span, message).help("simplify it, or use a list as a table"));
    }
    Ok(run.into())
}

fn comparison<T: PartialOrd>(op: BinaryOp, left: T, right: T) -> Option<Value> {
    Some(Value::Bool(match op {
        BinaryOp::Equal => left == right,
        BinaryOp::NotEqual => left != right,
        BinaryOp::Less => left < right,
        BinaryOp::LessOrEqual => left <= right,
        BinaryOp::Greater => left > right,
        BinaryOp::GreaterOrEqual => left >= right,
        _ => return None,
    }))
}

fn whole(op: BinaryOp, left: i64, right: i64) -> Option<Value> {
    let places = || u32::try_from(right).ok().filter(|places| *places < 63);
    Some(Value::Int(match op {
        BinaryOp::Add => left.checked_add(right)?,
        BinaryOp::Subtract => left.checked_sub(right)?,
        BinaryOp::Multiply => left.checked_mul(right)?,
        BinaryOp::Divide => left.checked_div(right)?,
        BinaryOp::Remainder => left.checked_rem(right)?,
        BinaryOp::ShiftLeft => left.checked_mul(1 << places()?)?,
        BinaryOp::ShiftRight => left >> places()?,
        BinaryOp::BitAnd => left & right,
        BinaryOp::BitXor => left ^ right,
        BinaryOp::BitOr => left | right,
        BinaryOp::Fallback => left,
        BinaryOp::And => return Some(Value::Bool(left != 0 && right != 0)),
        BinaryOp::Or => return Some(Value::Bool(left != 0 || right != 0)),
        _ => return comparison(op, left, right),
    }))
}

fn real(op: BinaryOp, left: &Value, right: &Value) -> Option<Value> {
    let split = |value: &Value| match value {
        Value::Measure(amount, dimension) => Some((*amount, Some(*dimension))),
        _ => Some((value.real()?, None)),
    };
    let ((a, left_unit), (b, right_unit)) = (split(left)?, split(right)?);
    // Zero needs no unit.
    let alike = left_unit == right_unit
        || (a == 0.0 && left_unit.is_none())
        || (b == 0.0 && right_unit.is_none());
    let either = left_unit.or(right_unit);
    let (amount, unit) = match op {
        BinaryOp::Add if alike => (a + b, either),
        BinaryOp::Subtract if alike => (a - b, either),
        BinaryOp::Multiply if left_unit.and(right_unit).is_none() => (a * b, either),
        BinaryOp::Divide if right_unit.is_none() => (a / b, left_unit),
        BinaryOp::Divide if alike => (a / b, None),
        _ if alike => return comparison(op, a, b),
        _ => return None,
    };
    Some(unit.map_or(Value::Real(amount), |unit| Value::Measure(amount, unit)))
}

fn live(op: BinaryOp, left: Run, right: Run) -> Option<Run> {
    let truth = |run: Run| Run::op(Operator::Ne, run, 0);
    Some(match op {
        BinaryOp::Add => left + right,
        BinaryOp::Subtract => left - right,
        BinaryOp::Multiply => left * right,
        BinaryOp::Divide => left / right,
        BinaryOp::Remainder => left % right,
        BinaryOp::ShiftLeft => left << right,
        BinaryOp::ShiftRight => left >> right,
        BinaryOp::BitAnd => left & right,
        BinaryOp::BitXor => left ^ right,
        BinaryOp::BitOr => left | right,
        BinaryOp::Equal => Run::op(Operator::Eq, left, right),
        BinaryOp::NotEqual => Run::op(Operator::Ne, left, right),
        BinaryOp::Less => Run::op(Operator::Lt, left, right),
        BinaryOp::LessOrEqual => Run::op(Operator::Le, left, right),
        BinaryOp::Greater => Run::op(Operator::Lt, right, left),
        BinaryOp::GreaterOrEqual => Run::op(Operator::Le, right, left),
        BinaryOp::And => Run::select(left, truth(right), 0),
        BinaryOp::Or => Run::select(left, 1, truth(right)),
        BinaryOp::Fallback => return None,
    })
}
