//! The practical scenarios and their files, as `emcouple init --example` has them.

macro_rules! practical {
    ($($name:literal),* $(,)?) => {
        &[$(ShippedFile { name: $name, text: include_str!(concat!("../../scenarios/practical/", $name)) }),*]
    };
}

pub struct ShippedFile {
    /// Its path from the folder of the scenarios.
    pub name: &'static str,
    text: &'static str,
}

pub const EXAMPLES: &[ShippedFile] = practical![
    "bent-harness.yaml",
    "branched-harness.yaml",
    "can-imbalance.yaml",
    "chamber-measurement.yaml",
    "crosstalk.yaml",
    "do-160-section-20.yaml",
    "four-sided-test.yaml",
    "hand-laid-harness.yaml",
    "injection-or-chamber.yaml",
    "input-filter.yaml",
    "iso-11452-2.yaml",
    "iso-11452-4.yaml",
    "line-theory-or-full-wave.yaml",
    "lossy-cable.yaml",
    "measured-curve.yaml",
    "pigtail.yaml",
    "sensor-dc-shift.yaml",
    "stirrer-positions.yaml",
    "suppressor.yaml",
    "test-levels.yaml",
    "tolerances.yaml",
    "worst-length.yaml",
];

const SUPPORTING_FILES: &[ShippedFile] = practical![
    "laboratory.yaml",
    "data/simulated-ferrite.csv",
    "data/simulated-filter.s1p",
    "data/simulated-probes.csv",
    "data/simulated-readings.csv",
    "data/simulated-reflection.s1p",
    "data/simulated-voltage.csv",
];

impl ShippedFile {
    pub fn stem(&self) -> &'static str {
        self.name.trim_end_matches(".yaml")
    }

    /// The question that an example answers.
    pub fn title(&self) -> &'static str {
        self.text.lines().find_map(|line| line.strip_prefix("title: ")).unwrap_or_default().trim_matches('"')
    }

    /// Without the line that points an editor to the schema in the repository.
    pub fn text(&self) -> String {
        let lines = self.text.lines().filter(|line| !line.starts_with("# yaml-language-server:"));
        lines.flat_map(|line| [line, "\n"]).collect()
    }

    /// The files that an example names.
    pub fn supporting_files(&self) -> impl Iterator<Item = &'static Self> {
        SUPPORTING_FILES.iter().filter(|file| self.text.contains(file.name))
    }
}
