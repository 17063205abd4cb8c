fn main() {
    pixplan_build::compile("ui/thermostat.layout");
    pixplan_build::compile("ui/scope.layout");
    pixplan_build::compile("ui/names.layout");
}
