import type { Coder } from "../../bits/coder.ts";

/** A record can't be shorter. The first ones ended here, before the compatibility id. */
export const MIN_RECORD_SIZE = 4;

/** DOVIDecoderConfigurationRecord: the body of dvcC, dvvC and dvwC, and of the MPEG-TS descriptor. */
export class DoviRecord {
  dv_version_major = 1;
  dv_version_minor = 0;
  dv_profile = 0;
  dv_level = 0;
  rpu_present_flag = 1;
  el_present_flag = 0;
  bl_present_flag = 1;
  /** Only in a descriptor of an enhancement layer: the PID of its base layer. */
  dependency_pid: number | undefined = undefined;
  /** Undefined where the record ends before it. */
  dv_bl_signal_compatibility_id: number | undefined = undefined;
  /** 0: none. 1: limited. 2: reserved. 3: extended. */
  dv_md_compression = 0;
}

/** Codes a record up to its reserved bytes. */
export function doviRecord(io: Coder, r: DoviRecord, isDescriptor: boolean): DoviRecord {
  r.dv_version_major = io.u("dv_version_major", 8, r.dv_version_major);
  r.dv_version_minor = io.u("dv_version_minor", 8, r.dv_version_minor);
  r.dv_profile = io.u("dv_profile", 7, r.dv_profile);
  r.dv_level = io.u("dv_level", 6, r.dv_level);
  r.rpu_present_flag = io.flag("rpu_present_flag", r.rpu_present_flag);
  r.el_present_flag = io.flag("el_present_flag", r.el_present_flag);
  r.bl_present_flag = io.flag("bl_present_flag", r.bl_present_flag);
  if (isDescriptor && !r.bl_present_flag && io.bitsLeft >= 16) {
    r.dependency_pid = io.u("dependency_pid", 13, r.dependency_pid ?? 0);
    io.u("reserved", 3, 7);
  }
  if (io.reading ? io.bitsLeft < 8 : r.dv_bl_signal_compatibility_id === undefined) return r;
  r.dv_bl_signal_compatibility_id = io.u("dv_bl_signal_compatibility_id", 4, r.dv_bl_signal_compatibility_id ?? 0);
  r.dv_md_compression = io.u("dv_md_compression", 2, r.dv_md_compression);
  io.u("reserved", 2, 0);
  return r;
}
