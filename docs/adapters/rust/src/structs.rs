//! Writes a sound SPS (H.265 7.3.2.2) in which one struct comes from JSON.

use serde_json::{Value, json};

#[derive(Default)]
struct Bits(Vec<bool>);

impl Bits {
    fn u(&mut self, count: u32, value: u64) {
        self.0.extend((0..count).rev().map(|bit| value >> bit & 1 == 1));
    }

    fn ue(&mut self, value: u64) {
        let zeros = (value + 1).ilog2();
        self.u(zeros, 0);
        self.u(zeros + 1, value + 1);
    }

    /// Adds the header, the trailing bits and the emulation prevention bytes.
    fn into_unit(mut self) -> Vec<u8> {
        self.u(1, 1);
        self.0.resize(self.0.len().next_multiple_of(8), false);
        let mut unit = crate::SPS_HEADER.to_vec();
        for bits in self.0.chunks(8) {
            let byte = bits.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
            if unit.ends_with(&[0, 0]) && byte <= 3 {
                unit.push(3);
            }
            unit.push(byte);
        }
        unit
    }
}

/// `None` for another type of struct, or a value that an SPS can't hold.
pub fn sps_with(document: &Value) -> Option<Vec<u8>> {
    let one_sub_layer = json!({
        "sps_max_dec_pic_buffering_minus1": [0],
        "sps_max_num_reorder_pics": [0],
        "sps_max_latency_increase_plus1": [0],
    });
    match document["type"].as_str()? {
        "SubLayerOrderingInfo" => sps(&document["value"], None),
        "SubLayerHrdParameters" => sps(&one_sub_layer, Some(document["value"].as_array()?)),
        _ => None,
    }
}

fn sps(ordering: &Value, cpbs: Option<&[Value]>) -> Option<Vec<u8>> {
    let highest = ordering["sps_max_num_reorder_pics"].as_array()?.len().checked_sub(1).filter(|&k| k < 8)?;
    let mut bits = Bits::default();
    bits.u(4, 0); // sps_video_parameter_set_id
    bits.u(3, highest as u64); // sps_max_sub_layers_minus1
    bits.u(1, 1); // sps_temporal_id_nesting_flag
    bits.u(40, 0x01_6000_0000); // the Main profile and tier
    bits.u(48, 0x9000_0000_0000); // progressive frames
    bits.u(8, 186); // level 6.2
    if highest > 0 {
        bits.u(16, 0); // no profile or level for a sub-layer
    }
    [0, 1, 64, 64].into_iter().for_each(|value| bits.ue(value)); // the id, 4:2:0, and the size
    bits.u(1, 0); // conformance_window_flag
    [0, 0, 4].into_iter().for_each(|value| bits.ue(value)); // the bits of luma, chroma and the picture order count
    bits.u(1, 1); // sps_sub_layer_ordering_info_present_flag
    for i in 0..=highest {
        for name in ["sps_max_dec_pic_buffering_minus1", "sps_max_num_reorder_pics", "sps_max_latency_increase_plus1"] {
            bits.ue(ordering[name][i].as_u64()?);
        }
    }
    [0, 2, 0, 3, 0, 0].into_iter().for_each(|value| bits.ue(value)); // the sizes of coding and transform blocks
    bits.u(4, 0); // no scaling lists, AMP, SAO or PCM
    bits.ue(0); // num_short_term_ref_pic_sets
    bits.u(3, 0); // no long-term pictures, temporal MVP or strong smoothing
    bits.u(1, cpbs.is_some().into()); // vui_parameters_present_flag
    if let Some(cpbs) = cpbs {
        vui(&mut bits, cpbs)?;
    }
    bits.u(1, 0); // sps_extension_present_flag
    Some(bits.into_unit())
}

/// E.2.1 to E.2.3, with only timing and NAL HRD parameters.
fn vui(bits: &mut Bits, cpbs: &[Value]) -> Option<()> {
    let sub_picture = ["cpb_size_du_value_minus1", "bit_rate_du_value_minus1"];
    let has_sub_pictures = sub_picture.iter().any(|name| !cpbs.first().unwrap_or(&Value::Null)[name].is_null());
    bits.u(9, 1); // eight flags of 0, then vui_timing_info_present_flag
    bits.u(32, 1); // vui_num_units_in_tick
    bits.u(32, 25); // vui_time_scale
    bits.u(4, 0b0110); // vui_hrd_parameters_present_flag and nal_hrd_parameters_present_flag
    bits.u(1, has_sub_pictures.into());
    bits.u(if has_sub_pictures { 46 } else { 23 }, 0); // the scales and lengths
    bits.u(3, 0); // no fixed picture rate, no low delay
    bits.ue(cpbs.len().checked_sub(1)? as u64); // cpb_cnt_minus1
    for (i, cpb) in cpbs.iter().enumerate() {
        bits.ue(cpb["bit_rate_value_minus1"].as_u64()?);
        bits.ue(cpb["cpb_size_value_minus1"].as_u64()?);
        if has_sub_pictures {
            // A struct may give only one of the two. These values then break no rule.
            bits.ue(cpb[sub_picture[0]].as_u64().unwrap_or(0));
            bits.ue(cpb[sub_picture[1]].as_u64().unwrap_or(i as u64));
        }
        bits.u(1, cpb["cbr_flag"].as_bool().unwrap_or(false).into());
    }
    bits.u(1, 0); // bitstream_restriction_flag
    Some(())
}
