//! The statements that use the table: commands, registers, read-back checks and banks.

use pixplan_plan::model::driver::Step;
use pixplan_syntax::{Diagnostic, Expr, ExprKind, Name, Node, Span};

use super::{Action, BANK_SLOT, Lowerer, What};
use crate::eval::{Run, Scope, Value};
use crate::passes::commands_tabled::{Command, Table};
use crate::passes::fields_validated::{Access, Field};

impl<'a> Lowerer<'a> {
    pub(super) fn command(
        &mut self,
        command: &Command,
        node: &Node,
        scope: &Scope,
    ) -> Result<(), Diagnostic> {
        let name = &command.name;
        if command.access != Access::Write {
            let message = format!("`{name}` is {}", command.access.adjective());
            return Err(Diagnostic::error(node.name.span, message)
                .label(command.span, "declared here")
                .help(match command.access {
                    Access::Read => format!("compare it with `check {name} ...`"),
                    _ => "leave it out; if the vendor's own code sends it, use `raw`".into(),
                }));
        }
        let mut names: Vec<_> = command.named_fields().map(|field| field.name.as_str()).collect();
        let whole =
            node.prop("value").filter(|_| command.is_register() && !names.contains(&"value"));
        names.extend(whole.map(|_| "value"));
        node.check_shape(usize::MAX, &names, false, self.diagnostics);

        let mut fixed = command.bytes.clone();
        if let Some(whole) = whole {
            set_whole(command, whole, &mut fixed, scope)?;
        }
        let mut bytes: Vec<_> = fixed.iter().map(|&byte| Run::Int(byte.into())).collect();
        let mut live = Vec::new();
        let mut args = node.args.iter();
        for field in command.named_fields() {
            let given = match (field.access, node.prop(&field.name)) {
                (Access::Write, given) => given.or_else(|| args.next()),
                (access, Some(given)) => return Err(forbidden(field, access, given.span)),
                (_, None) => continue,
            };
            let value = match (given, &field.default) {
                (Some(given), _) => self.field_value(field, given, scope)?,
                (None, _) if whole.is_some() => continue,
                (None, Some(default)) => default.run(field.span)?,
                (None, None) if command.is_register() => continue,
                (None, None)
                    if node.props.iter().any(|p| !names.contains(&p.key.text.as_str())) =>
                {
                    return Ok(());
                }
                (None, None) => {
                    let message = format!("`{name}` needs `{}=`", field.name);
                    return Err(Diagnostic::error(node.span, message)
                        .label(field.span, "it has no default")
                        .help(format!("it must be {}", field.kind.requirement())));
                }
            };
            place(field, &value, &mut bytes, &mut live);
        }
        for (index, part) in live {
            bytes[index] = part | bytes[index].clone();
        }
        bytes.extend(self.table(command, node, args.as_slice(), scope)?);

        self.select(command.bank, node.span, scope);
        self.emit(&command.routes, command.opcode, bytes, node.span, scope)?;
        let banks = &self.tables.commands.banks;
        if banks.iter().any(|bank| bank.children().iter().any(|used| used.name.text == *name)) {
            self.push(node.span, Step::Set(BANK_SLOT, Run::Int(-1)));
        }
        self.pause(command.wait_ns, node.span);
        Ok(())
    }

    fn field_value(
        &mut self,
        field: &Field,
        given: &Expr,
        scope: &Scope,
    ) -> Result<Run, Diagnostic> {
        let value = field.kind.read(&field.name, given, scope)?.run(given.span)?;
        self.proven(&value, &field.kind, &format!("`{}`", field.name), given.span, scope)?;
        if let (Some(valid), &Run::Int(number)) = (&field.valid, &value)
            && !valid.holds(number.into())
        {
            let message = format!("the datasheet does not allow {number} for `{}`", field.name);
            let warning = Diagnostic::warning(given.span, message)
                .label(given.span, format!("should be {}", valid.requirement()))
                .help("for a chip that does allow it, restate the command");
            self.diagnostics.push(warning);
        }
        Ok(value)
    }

    /// The bytes that follow a command's fields.
    fn table(
        &mut self,
        command: &Command,
        node: &Node,
        rest: &[Expr],
        scope: &Scope,
    ) -> Result<Vec<Run>, Diagnostic> {
        let name = &command.name;
        if let (Table::Exactly(0), Some(extra)) = (command.table, rest.first()) {
            let names: Vec<_> =
                command.writable_fields().map(|f| format!("`{}`", f.name)).collect();
            let help = match names.is_empty() {
                true => "it has no fields".into(),
                false => format!("its fields are {}", names.join(", ")),
            };
            let message = format!("`{name}` has no field left for this value");
            return Err(Diagnostic::error(extra.span, message).help(help));
        }
        let bytes = self.bytes(rest, scope)?;
        match command.table {
            Table::Exactly(len) if len != bytes.len() => {
                let message = format!("`{name}` takes {len} bytes, but has {}", bytes.len());
                Err(Diagnostic::error(node.span, message).label(command.span, "declared here"))
            }
            _ => Ok(bytes),
        }
    }

    /// `check`, which compares fields with the reply, and `read`, which does not.
    pub(super) fn check(&mut self, node: &Node, scope: &Scope) -> Result<(), Diagnostic> {
        let target = node.arg(0, "a register, or a command that reads")?;
        let name = match &target.kind {
            ExprKind::Index(array, index) => {
                format!("{}[{}]", array.word()?, scope.int(index, 0..=u16::MAX)?)
            }
            _ => target.word()?.into(),
        };
        let commands = self.tables.commands;
        let command = commands.get(&name).ok_or_else(|| {
            Diagnostic::error(target.span, format!("unknown register `{name}`"))
                .did_you_mean(&name, commands.names())
        })?;
        let query = command.query.as_ref().ok_or_else(|| {
            Diagnostic::error(target.span, format!("`{name}` reads nothing"))
                .label(command.span, "a command that reads has `reads=`, the bytes of its reply")
        })?;
        let mut fields: Vec<_> = command.named_fields().cloned().collect();
        if command.is_register() && fields.iter().all(|field| field.name != "value") {
            fields.push(command.whole());
        }
        fields.retain(|_| node.name.text == "check");
        let names: Vec<_> = fields.iter().map(|field| field.name.as_str()).collect();
        node.check_shape(1, &names, false, self.diagnostics);
        if node.name.text == "check" && node.props.is_empty() {
            return Err(Diagnostic::error(node.span, "this checks nothing")
                .help(format!("add `FIELD=VALUE`, or write `read {name}` to ignore the reply")));
        }

        let len = usize::from(query.start) + usize::from(query.len);
        let (mut masks, mut bytes, mut live) = (vec![0; len], vec![Run::Int(0); len], Vec::new());
        for field in &fields {
            let Some(given) = node.prop(&field.name) else { continue };
            place(field, &self.field_value(field, given, scope)?, &mut bytes, &mut live);
            field.model().set(&mut masks, u32::MAX);
        }
        for (index, part) in live {
            bytes[index] = part | bytes[index].clone();
        }
        let join = |bytes: Vec<Run>| {
            let reply = bytes.into_iter().skip(query.start.into());
            reply.fold(Run::Int(0), |word, byte| word << 8 | self.bus.on_wire(8, byte).1)
        };
        let mask = match join(masks.into_iter().map(|mask| Run::Int(mask.into())).collect()) {
            Run::Int(mask) => mask as u32,
            _ => u32::MAX,
        };
        let step = Step::Check {
            name,
            channel: self.via.as_ref().unwrap_or(&command.routes[0]).channel,
            send: query.request.iter().map(|&byte| Run::Int(byte.into())).collect(),
            read: query.len,
            mask,
            expect: join(bytes),
        };
        self.select(command.bank, node.span, scope);
        self.push(node.span, step);
        Ok(())
    }

    pub(super) fn bank(&mut self, node: &Node, scope: &Scope) -> Result<(), Diagnostic> {
        node.check_shape(1, &[], false, self.diagnostics);
        let bank = self.tables.commands.bank(node.arg(0, "the name of a bank")?)?;
        self.select(Some(bank), node.span, scope);
        Ok(())
    }

    /// Selects a bank, unless the runtime knows that it is selected.
    fn select(&mut self, bank: Option<usize>, span: Span, scope: &Scope) {
        let Some(bank) = bank else { return };
        let body = self.tables.commands.banks[bank].children();
        let mut actions = self.capture(|this| this.block(body, &scope.without_locals()));
        actions.retain(|action| !matches!(action.what, What::Step(Step::Set(BANK_SLOT, _))));
        self.has_slots = true;
        let key = Run::Int(bank as i32);
        self.out.push(Action { span, what: What::Hold { slot: BANK_SLOT, key, actions } });
    }
}

/// The name of a statement, with the value of the variable in one such as `gamma[i]`.
pub(super) fn indexed(name: &Name, scope: &Scope) -> Result<String, Diagnostic> {
    let parts = name.text.strip_suffix(']').and_then(|text| text.rsplit_once('['));
    let Some((array, index)) = parts.filter(|(_, index)| !index.starts_with(char::is_numeric))
    else {
        return Ok(name.text.clone());
    };
    let value = scope.lookup(index, name.span, None)?;
    let index = value.int().ok_or_else(|| value.mismatch("a fixed whole number", name.span))?;
    Ok(format!("{array}[{index}]"))
}

/// Puts a fixed `value` into `bytes`, or clears its bits there and adds its parts to `live`.
fn place(field: &Field, value: &Run, bytes: &mut [Run], live: &mut Vec<(usize, Run)>) {
    let mut below = field.width();
    for (position, bits) in field.bits.iter().enumerate() {
        below -= bits.width();
        let mut part = value.clone() >> below as i32;
        // A live value is proven to be in range, so nothing lies above its first run.
        if matches!(part, Run::Int(_)) || position > 0 {
            part = part & i32::from(bits.mask() >> bits.2);
        }
        let index = usize::from(bits.0);
        bytes[index] = bytes[index].clone() & i32::from(!bits.mask());
        live.push((index, part << i32::from(bits.2)));
    }
}

/// Writes a register's `value=`, which may change only fields that can be written.
fn set_whole(
    register: &Command,
    given: &Expr,
    bytes: &mut [u8],
    scope: &Scope,
) -> Result<(), Diagnostic> {
    let whole = register.whole();
    let value = scope.int(given, 0..=u32::MAX >> (32 - whole.width()))?;
    let whole = whole.model();
    whole.set(bytes, value);
    let mut allowed = register.bytes.clone();
    for field in register.writable_fields() {
        let (model, name) = (field.model(), &field.name);
        field.kind.admit(name, &Value::Int(model.get(bytes).into()), given.span)?;
        model.set(&mut allowed, model.get(bytes));
    }
    let Some(bit) = (whole.get(&allowed) ^ value).checked_ilog2() else { return Ok(()) };
    let mut only = vec![0; bytes.len()];
    whole.set(&mut only, 1 << bit);
    let owner = register.fields.iter().find(|field| field.model().get(&only) != 0);
    let adjective = owner.map_or(Access::Reserved, |field| field.access).adjective();
    let message =
        format!("{value:#04X} changes bit {bit} of `{}`, which is {adjective}", register.name);
    Err(Diagnostic::error(given.span, message)
        .label(owner.map_or(register.span, |field| field.span), "declared here")
        .help(format!("write `value={:#04X}`, or set the fields by name", whole.get(&allowed))))
}

fn forbidden(field: &Field, access: Access, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("`{}` is {}", field.name, access.adjective()))
        .label(field.span, "declared here")
        .help("leave it out, and its bits keep their reset value")
}
