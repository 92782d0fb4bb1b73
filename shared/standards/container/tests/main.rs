mod layout;
mod reading;
mod refusals;
mod samples;
mod writing;
