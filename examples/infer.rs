//! Infers a size through the library, and evaluates it far beyond what could be run.

use polysize::{Language, Options, Source};

const PROGRAM: &str = "
times(a, b) = match a with | [] -> [] | _ :: t -> b ++ times(t, b)
pyramid(l)  = match l with | [] -> [] | _ :: t -> times(l, l) ++ pyramid(t)
";

#[expect(clippy::print_stdout)]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let source = Source::new("pyramid.psz", PROGRAM, Language::Psz);
    let report = polysize::analyse(&source, &Options::default())?;
    for function in &report.functions {
        println!("{} : {}", function.name, function.signature);
    }
    let pyramid = report.function("pyramid").ok_or("no such function")?;
    let size = pyramid.exact("result").ok_or("no exact size")?;
    let value = size.evaluate(&[("n", 1_000_000)]).ok_or("no value")?;
    println!("a million elements give {value}");
    Ok(())
}
