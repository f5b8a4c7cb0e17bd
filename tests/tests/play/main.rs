//! The real-time player.

mod adaptive;
#[cfg(feature = "live")]
mod devices;
mod failures;
mod hosts;
mod outputs;
mod ports;
mod rig;
mod safety;
mod timing;
mod tracks;
