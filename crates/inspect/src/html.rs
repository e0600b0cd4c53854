//! The page, which carries its own style and code: a report on given results, or the live form.

use serde_json::Value;

use crate::Inspection;
use crate::explanation::text;
use crate::picture::escape;

macro_rules! files {
    ($($name:literal),*) => { concat!($(include_str!(concat!("../page/", $name))),*) };
}

/// A report is this, then each [`result`], then [`report_end`].
pub const START: &str = concat!(
    files!("head.html"),
    "<style>\n",
    files!("base.css", "form.css", "result.css"),
    "</style>\n</head>\n<body>\n"
);
const VIEW: &str = files!("dom.js", "lights.js", "features.js", "stage.js", "result.js");

fn end(markup: &str, script: &str) -> String {
    format!("{markup}<script type=\"module\">\n{VIEW}{script}</script>\n</body>\n</html>\n")
}

pub fn report_end() -> String {
    end(files!("report.html"), files!("report.js"))
}

pub(crate) fn live() -> String {
    START.to_owned() + &end(files!("live.html"), files!("live.js"))
}

/// The data for the view, beside what can be read without scripts: candidates and pictures.
pub fn result(inspection: &Inspection) -> String {
    let mut data = inspection.to_json();
    let mut figures = String::new();
    for meaning in data["explanation"]["meanings"].as_array_mut().into_iter().flatten() {
        let svg = meaning.get_mut("svg").map(Value::take).unwrap_or_default();
        figures.extend(["<figure>", svg.as_str().unwrap_or_default(), "</figure>"]);
    }
    let candidates = inspection.outcome.candidates().iter();
    let items: String = candidates.map(|c| format!("<li>{}</li>", escape(&text(c)))).collect();
    format!(
        "<article class=\"plain\" data-status={}><h2>{}</h2><ol>{items}</ol>{figures}\
         <script type=\"application/json\">{}</script></article>\n",
        data["status"],
        escape(inspection.outcome.input()),
        // No tag or comment can then open or close within the script.
        data.to_string().replace('<', "\\u003c")
    )
}
