//! What each address gives. Nothing is ever read from disk.

use std::time::Duration;

use pixplan_host::{Picture, natural_scale, realistic};

use crate::display::Display;
use crate::http::{Request, Response};
use crate::state;

/// How long a request for news waits for some. Below the timeouts of browsers and tunnels.
const LONG_POLL: Duration = Duration::from_secs(20);

pub fn respond(request: &Request, display: &Display) -> Response {
    if !request.is_local() {
        return Response::refusal(
            "403 Forbidden",
            "the preview answers only its own page, on localhost",
        );
    }
    match (request.method.as_str(), request.path.as_str()) {
        ("GET", "/") => {
            Response::ok("text/html; charset=utf-8", &include_bytes!("page/index.html")[..])
        }
        ("GET", "/page.css") => {
            Response::ok("text/css; charset=utf-8", &include_bytes!("page/page.css")[..])
        }
        ("GET", "/page.js") => {
            Response::ok("text/javascript; charset=utf-8", &include_bytes!("page/page.js")[..])
        }
        ("GET", "/state") => {
            let seen =
                request.query.strip_prefix("after=").and_then(|version| version.parse().ok());
            let state = state::describe(display, display.news.after(seen, LONG_POLL));
            Response::ok("application/json", state.to_string().into_bytes())
        }
        ("GET", "/picture.png") => {
            let shown = display.inspect(|runner| (runner.picture(), runner.player.build().clone()));
            let Some((picture, build)) = shown else {
                return Response::refusal("404 Not Found", "there is no picture yet");
            };
            let is_real = request.query == "look=real";
            let picture = if is_real {
                realistic(&picture, build.panel(), natural_scale(build.panel()))
            } else {
                picture
            };
            quick_png(&picture).map_or_else(
                |error| Response::refusal("500 Internal Server Error", error.to_string()),
                |png| Response::ok("image/png", png),
            )
        }
        ("POST", "/action") => {
            // A form on another site cannot send this type without asking first.
            let is_json = request
                .header("content-type")
                .is_some_and(|kind| kind.starts_with("application/json"));
            let action = serde_json::from_slice(&request.body)
                .ok()
                .filter(|_| is_json)
                .ok_or("expected JSON".into());
            match action.and_then(|action| display.act(&action)) {
                Ok(()) => Response::ok("application/json", &b"{}"[..]),
                Err(reason) => Response::refusal("400 Bad Request", reason),
            }
        }
        _ => Response::refusal("404 Not Found", "there is nothing here; the preview is at /"),
    }
}

/// On loopback, time spent compressing is never won back.
fn quick_png(picture: &Picture) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, picture.width(), picture.height());
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fastest);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(picture.pixels().as_flattened())?;
    writer.finish()?;
    Ok(bytes)
}
