mod built_in;
mod files;
mod matching;
mod published;
mod samples;
mod streaming;
