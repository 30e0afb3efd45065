//! GrandOrgue's definitions and packages.

mod code_pages;
mod console_keys;
mod demo;
mod faders;
mod packages;
mod panels;
mod panels_layout;
mod panels_pictures;
mod pipe_keys;
mod pistons;
mod pitfalls;
mod roles;
