//! Tests the SPS parser of scuffle-h265 with codeclint.
//!
//!     cargo build
//!     codeclint conformance --only hevc --adapter target/debug/scuffle-adapter

mod structs;

use scuffle_h265::{SpsNALUnit, SpsRbsp};
use serde_json::{Map, Value, json};
use std::error::Error;
use std::{fs, io, panic};

/// The clauses whose vectors vary an SPS.
const READ_CLAUSES: [&str; 5] = ["7.4.3.2", "7.4.4", "7.4.5", "A.4.1", "E.3."];
/// Those of them that are about nothing else.
const SPS_CLAUSES: [&str; 3] = ["7.4.3.2", "E.3.2", "E.3.3"];
const SPS_HEADER: [u8; 2] = [33 << 1, 1];

fn main() -> Result<(), Box<dyn Error>> {
    // codeclint shows the last line of standard error.
    panic::set_hook(Box::new(|info| eprintln!("panic: {}", info.payload_as_str().unwrap_or_default())));
    let request: Value = serde_json::from_reader(io::stdin())?;
    let input = fs::read(request["path"].as_str().ok_or("the request has no path")?)?;
    let has_options = request["options"].as_object().is_some_and(|options| !options.is_empty());
    let answer = match request["format"].as_str() {
        _ if has_options => skip("it has no options"),
        Some("struct") => check_struct(&serde_json::from_slice(&input).unwrap_or_default()),
        Some("hevc") if cites(&request, &READ_CLAUSES) => check_stream(&input, is_about_sps(&request)),
        _ => skip("it reads only the SPS of raw HEVC, and its structs"),
    };
    println!("{answer}");
    Ok(())
}

fn cites(request: &Value, clauses: &[&str]) -> bool {
    let cited = request["clause"].as_str().unwrap_or_default();
    request["standard"] == "hevc" && clauses.iter().any(|clause| cited.contains(clause))
}

/// Whether the SPS alone decides the verdict of the vector.
fn is_about_sps(request: &Value) -> bool {
    let [id, clause] = ["id", "clause"].map(|key| request[key].as_str().unwrap_or_default());
    cites(request, &SPS_CLAUSES) && !clause.contains(',') && !id.contains("vps")
}

fn skip(why: &str) -> Value {
    json!({ "skip": why })
}

fn refusal(error: io::Error) -> Value {
    json!({ "verdict": "fail", "message": error.to_string() })
}

/// The crate parses these structs only as parts of an SPS, so one is written around them.
fn check_struct(document: &Value) -> Value {
    if !document["context"].is_null() {
        return skip("it knows no levels");
    }
    match structs::sps_with(document).map(|unit| SpsNALUnit::parse(&unit[..])) {
        None => skip("this struct is no part of an SPS"),
        Some(Ok(_)) => json!({ "verdict": "pass" }),
        Some(Err(error)) => refusal(error),
    }
}

fn check_stream(stream: &[u8], is_about_sps: bool) -> Value {
    let mut fields = Map::new();
    for unit in nal_units(stream).filter(|unit| unit.starts_with(&SPS_HEADER)) {
        match SpsNALUnit::parse(unit) {
            Ok(sps) => add_fields(&sps.rbsp, &mut fields),
            Err(error) => return refusal(error),
        }
    }
    // Sound SPSs say nothing of a fault in another part of the stream.
    json!({ "verdict": is_about_sps.then_some("pass"), "fields": fields })
}

/// What follows each start code, up to the next one.
fn nal_units(stream: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut starts: Vec<usize> = (0..stream.len()).filter(|&at| stream[at..].starts_with(&[0, 0, 1])).collect();
    starts.push(stream.len());
    (1..starts.len()).map(move |k| &stream[starts[k - 1] + 3..starts[k]])
}

/// Appends each value to the list under the name that the standard gives it.
fn add_fields(sps: &SpsRbsp, fields: &mut Map<String, Value>) {
    let window = &sps.conformance_window;
    let values: [(&str, u64); 15] = [
        ("sps_seq_parameter_set_id", sps.sps_seq_parameter_set_id),
        ("sps_max_sub_layers_minus1", sps.sps_max_sub_layers_minus1.into()),
        ("sps_temporal_id_nesting_flag", sps.sps_temporal_id_nesting_flag.into()),
        ("chroma_format_idc", sps.chroma_format_idc.into()),
        ("pic_width_in_luma_samples", sps.pic_width_in_luma_samples.get()),
        ("pic_height_in_luma_samples", sps.pic_height_in_luma_samples.get()),
        ("conf_win_right_offset", window.conf_win_right_offset),
        ("conf_win_bottom_offset", window.conf_win_bottom_offset),
        ("bit_depth_luma_minus8", sps.bit_depth_luma_minus8.into()),
        ("bit_depth_chroma_minus8", sps.bit_depth_chroma_minus8.into()),
        ("log2_max_pic_order_cnt_lsb_minus4", sps.log2_max_pic_order_cnt_lsb_minus4.into()),
        ("log2_min_luma_coding_block_size_minus3", sps.log2_min_luma_coding_block_size_minus3),
        ("log2_min_luma_transform_block_size_minus2", sps.log2_min_luma_transform_block_size_minus2),
        ("max_transform_hierarchy_depth_inter", sps.max_transform_hierarchy_depth_inter),
        ("max_transform_hierarchy_depth_intra", sps.max_transform_hierarchy_depth_intra),
    ];
    for (name, value) in values {
        if let Value::Array(list) = fields.entry(name).or_insert(json!([])) {
            list.push(value.into());
        }
    }
}
