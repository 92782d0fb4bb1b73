mod layout;
mod reading;
mod refusals;
mod samples;
mod writing;

/// Reports a test as skipped for lack of a tool. In CI, where every tool is installed, it fails.
fn missing_tool(tool: &str) {
    assert!(std::env::var_os("CI").is_none(), "{tool} is not installed, and CI requires it");
    println!("skipped: {tool} is not installed");
}
