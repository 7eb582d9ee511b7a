//! Numbers as Copperlace prints them.

/// The spelling of `written`, a finite number in JSON syntax.
pub(super) fn respell(written: Box<str>) -> Box<str> {
    let is_integer = written.parse::<i64>().is_ok() || written.parse::<u64>().is_ok();
    if is_integer && &*written != "-0" {
        return written;
    }
    let Ok(number) = written.parse::<f64>() else { return written };
    if number == 0.0 || (1e-5..1e16).contains(&number.abs()) {
        let fraction = if number.fract() == 0.0 { ".0" } else { "" };
        return format!("{number}{fraction}").into();
    }
    let scientific = format!("{number:e}");
    if number.abs() < 1.0 { scientific.into() } else { scientific.replace('e', "e+").into() }
}
