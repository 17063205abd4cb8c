use slint_build::{CompilerConfiguration, EmbedResourcesKind};

fn main() {
    let glyphs_ahead_of_time = EmbedResourcesKind::EmbedForSoftwareRenderer;
    let configuration = CompilerConfiguration::new().embed_resources(glyphs_ahead_of_time);
    slint_build::compile_with_config("src/scenes.slint", configuration).unwrap();
}
