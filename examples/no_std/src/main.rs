//! A Cortex-M4 node chooses which of its sensors to power as its battery drains, with no allocator.
//!
//! Run it in QEMU with `cargo run --release --target thumbv7em-none-eabi`.

#![no_std]
#![no_main]

use core::mem::MaybeUninit;

use cortex_m_semihosting::{debug, hprintln};
use maxcover::builder::Builder;
use maxcover::{Options, solve};
use panic_semihosting as _;

const SENSORS: [&str; 4] = ["camera", "radar", "microphone", "infrared"];

fn plan() -> Result<(), maxcover::builder::Error> {
    let mut node = Builder::<4, 4, 8>::new();
    let (person, vehicle, drone, fire) = (node.element(9)?, node.element(6)?, node.element(4)?, node.element(7)?);
    node.set(120, &[person, vehicle, fire])?;
    node.set(80, &[vehicle, drone])?;
    node.set(15, &[drone])?;
    node.set(30, &[person, fire])?;
    let problem = node.problem()?;

    let mut workspace = [MaybeUninit::uninit(); 8 * 1024];
    let mut options = Options::DEFAULT;
    options.work_limit = 1_000_000;
    for milliwatts in [150, 100, 40] {
        let best = solve(&problem.with_budget(milliwatts), &options, &mut workspace).expect("the workspace suffices");
        hprintln!("{} mW: {:?}, value {}", milliwatts, best.status, best.value);
        for sensor in best.selected {
            hprintln!("  {}", SENSORS[sensor.index()]);
        }
    }
    Ok(())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    plan().expect("the problem is valid");
    loop {
        debug::exit(debug::EXIT_SUCCESS);
    }
}
