//! The value of `--memory`.

const LEAST_MEMORY: u64 = 16 << 20;

/// The units are powers of 1024, as Slurm's are.
pub fn memory_size(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let letter = unit.strip_suffix("IB").filter(|it| !it.is_empty()).or(unit.strip_suffix('B'));
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == letter.unwrap_or(&unit));
    let (Ok(number), Some(power)) = (number.trim_end().parse::<f64>(), power) else {
        return Err("give a size, such as 500M or 1.5G");
    };
    let bytes = (number * (1u64 << (10 * power)) as f64) as u64;
    Some(bytes).filter(|&bytes| bytes >= LEAST_MEMORY).ok_or("give at least 16M")
}

#[cfg(test)]
mod tests {
    #[test]
    fn sizes_are_in_powers_of_1024() {
        let sizes = ["16M", "1.5g", "2 GiB", "1TB", "20000k", "99999999"].map(super::memory_size);
        assert_eq!(sizes, [16 << 20, 3 << 29, 2 << 30, 1 << 40, 20_000 << 10, 99_999_999].map(Ok));
        for wrong in ["", "G", "12", "15M", "-1G", "1e9", "nan", "4X", "99999999iB", "1é"] {
            assert!(super::memory_size(wrong).is_err(), "{wrong}");
        }
    }
}
