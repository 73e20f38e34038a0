;; The statistics of one row of a picture, eight samples at a time. Samples of any depth are brought to 13 bits.
;; Each function may read and write up to seven samples past `count`.
(module
  (import "env" "memory" (memory 1))
  ;; Two histograms of 8192 bins lie at address 0. Neighbours go to different ones, so that equal values don't wait.
  (global $codes (import "env" "codes") i32)
  (global $hlgScene (import "env" "hlgScene") i32)
  (global $hlgGain (import "env" "hlgGain") i32)
  ;; How far the rows of green and blue lie from that of red, in `codes`.
  (global $codeRow (import "env" "codeRow") i32)

  (global $wide (export "wide") (mut i32) (i32.const 0))
  (global $shift (export "shift") (mut i32) (i32.const 0))
  (global $subsampled (export "subsampled") (mut i32) (i32.const 0))
  ;; The planes are green, blue and red.
  (global $identity (export "identity") (mut i32) (i32.const 0))
  (global $black (export "black") (mut i32) (i32.const 0))
  ;; The code of signal 1, above black.
  (global $white (export "white") (mut i32) (i32.const 0))
  ;; An eighth of each matrix coefficient, with 15 bits of fraction.
  (global $redCr (export "redCr") (mut i32) (i32.const 0))
  (global $greenCb (export "greenCb") (mut i32) (i32.const 0))
  (global $greenCr (export "greenCr") (mut i32) (i32.const 0))
  (global $blueCb (export "blueCb") (mut i32) (i32.const 0))

  ;; Writes R', G' and B' to `codes`, or only the greatest of them.
  (func (export "convert") (param $y i32) (param $cb i32) (param $cr i32) (param $count i32) (param $all i32)
    (local $out i32) (local $end i32) (local $wide i32) (local $shift i32) (local $subsampled i32)
    (local $identity i32) (local $lumaStep i32) (local $chromaStep i32)
    (local $luma v128) (local $u v128) (local $v v128) (local $r v128) (local $g v128) (local $b v128)
    (local $black v128) (local $white v128) (local $zero v128)
    (local $redCr v128) (local $greenCb v128) (local $greenCr v128) (local $blueCb v128)
    (local.set $wide (global.get $wide))
    (local.set $shift (global.get $shift))
    (local.set $subsampled (global.get $subsampled))
    (local.set $identity (global.get $identity))
    (local.set $black (i16x8.splat (global.get $black)))
    (local.set $white (i16x8.splat (global.get $white)))
    (local.set $redCr (i16x8.splat (global.get $redCr)))
    (local.set $greenCb (i16x8.splat (global.get $greenCb)))
    (local.set $greenCr (i16x8.splat (global.get $greenCr)))
    (local.set $blueCb (i16x8.splat (global.get $blueCb)))
    (local.set $lumaStep (i32.shl (i32.const 8) (local.get $wide)))
    (local.set $chromaStep (i32.shr_u (local.get $lumaStep) (local.get $subsampled)))
    (local.set $out (global.get $codes))
    (local.set $end (i32.add (local.get $out) (i32.shl (local.get $count) (i32.const 1))))
    (loop $next
      (if (local.get $wide)
        (then
          (local.set $luma (v128.load (local.get $y)))
          (local.set $u (v128.load (local.get $cb)))
          (local.set $v (v128.load (local.get $cr))))
        (else
          (local.set $luma (v128.load8x8_u (local.get $y)))
          (local.set $u (v128.load8x8_u (local.get $cb)))
          (local.set $v (v128.load8x8_u (local.get $cr)))))
      (if (local.get $subsampled)
        (then
          (local.set $u (i8x16.shuffle 0 1 0 1 2 3 2 3 4 5 4 5 6 7 6 7 (local.get $u) (local.get $u)))
          (local.set $v (i8x16.shuffle 0 1 0 1 2 3 2 3 4 5 4 5 6 7 6 7 (local.get $v) (local.get $v)))))
      (local.set $luma
        (i16x8.sub (i16x8.shr_u (i16x8.shl (local.get $luma) (local.get $shift)) (i32.const 3)) (local.get $black)))
      (local.set $u (i16x8.shl (local.get $u) (local.get $shift)))
      (local.set $v (i16x8.shl (local.get $v) (local.get $shift)))
      (if (local.get $identity)
        (then
          (local.set $r (i16x8.sub (i16x8.shr_u (local.get $v) (i32.const 3)) (local.get $black)))
          (local.set $g (local.get $luma))
          (local.set $b (i16x8.sub (i16x8.shr_u (local.get $u) (i32.const 3)) (local.get $black))))
        (else
          (local.set $u (v128.xor (local.get $u) (v128.const i32x4 0x80008000 0x80008000 0x80008000 0x80008000)))
          (local.set $v (v128.xor (local.get $v) (v128.const i32x4 0x80008000 0x80008000 0x80008000 0x80008000)))
          (local.set $r (i16x8.add (local.get $luma) (i16x8.q15mulr_sat_s (local.get $v) (local.get $redCr))))
          (local.set $g
            (i16x8.add
              (i16x8.add (local.get $luma) (i16x8.q15mulr_sat_s (local.get $u) (local.get $greenCb)))
              (i16x8.q15mulr_sat_s (local.get $v) (local.get $greenCr))))
          (local.set $b (i16x8.add (local.get $luma) (i16x8.q15mulr_sat_s (local.get $u) (local.get $blueCb))))))
      (if (local.get $all)
        (then
          (v128.store (i32.add (local.get $out) (global.get $codeRow))
            (i16x8.min_s (i16x8.max_s (local.get $g) (local.get $zero)) (local.get $white)))
          (v128.store (i32.add (local.get $out) (i32.shl (global.get $codeRow) (i32.const 1)))
            (i16x8.min_s (i16x8.max_s (local.get $b) (local.get $zero)) (local.get $white))))
        (else (local.set $r (i16x8.max_s (local.get $r) (i16x8.max_s (local.get $g) (local.get $b))))))
      (v128.store (local.get $out) (i16x8.min_s (i16x8.max_s (local.get $r) (local.get $zero)) (local.get $white)))
      (local.set $y (i32.add (local.get $y) (local.get $lumaStep)))
      (local.set $cb (i32.add (local.get $cb) (local.get $chromaStep)))
      (local.set $cr (i32.add (local.get $cr) (local.get $chromaStep)))
      (br_if $next (i32.lt_u (local.tee $out (i32.add (local.get $out) (i32.const 16))) (local.get $end)))))

  ;; Turns the R', G' and B' of HLG into the bin of the greatest display light. A bin is the top bits of that float.
  (func (export "hlgLight") (param $count i32) (param $firstBin i32)
    (local $at i32) (local $end i32) (local $scene i32) (local $row i32) (local $bin i32) (local $peak i32)
    (local $r i32) (local $g i32) (local $b i32) (local $luminance f32)
    (local.set $scene (global.get $hlgScene))
    (local.set $row (global.get $codeRow))
    (local.set $at (global.get $codes))
    (local.set $end (i32.add (local.get $at) (i32.shl (local.get $count) (i32.const 1))))
    (loop $next
      (local.set $r (i32.add (local.get $scene) (i32.shl (i32.load16_u (local.get $at)) (i32.const 2))))
      (local.set $g
        (i32.add (local.get $scene) (i32.shl (i32.load16_u (i32.add (local.get $at) (local.get $row))) (i32.const 2))))
      (local.set $b
        (i32.add (local.get $scene)
          (i32.shl (i32.load16_u (i32.add (local.get $at) (i32.shl (local.get $row) (i32.const 1)))) (i32.const 2))))
      (local.set $luminance
        (f32.add
          (f32.add
            (f32.mul (f32.load (local.get $r)) (f32.const 0.2627))
            (f32.mul (f32.load (local.get $g)) (f32.const 0.6780)))
          (f32.mul (f32.load (local.get $b)) (f32.const 0.0593))))
      (local.set $peak (select (local.get $r) (local.get $g) (i32.gt_u (local.get $r) (local.get $g))))
      (local.set $peak (select (local.get $peak) (local.get $b) (i32.gt_u (local.get $peak) (local.get $b))))
      (local.set $bin
        (i32.sub
          (i32.shr_u
            (i32.add (i32.const 0x4000)
              (i32.reinterpret_f32
                (f32.mul
                  (f32.load (local.get $peak))
                  (f32.load
                    (i32.add (global.get $hlgGain)
                      (i32.shl
                        (i32.shr_u (i32.add (i32.reinterpret_f32 (local.get $luminance)) (i32.const 0x8000)) (i32.const 16))
                        (i32.const 2)))))))
            (i32.const 15))
          (local.get $firstBin)))
      (i32.store16 (local.get $at) (select (local.get $bin) (i32.const 0) (i32.gt_s (local.get $bin) (i32.const 0))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 2))) (local.get $end)))))

  ;; Adds the row in `codes` to the histograms.
  (func (export "count") (param $count i32)
    (local $at i32) (local $end i32) (local $bin i32) (local $bins v128)
    (local.set $at (global.get $codes))
    (local.set $end (i32.add (local.get $at) (i32.shl (local.get $count) (i32.const 1))))
    (block $rest
      (loop $next
        (br_if $rest (i32.gt_u (i32.add (local.get $at) (i32.const 16)) (local.get $end)))
        (local.set $bins (i16x8.shl (v128.load (local.get $at)) (i32.const 2)))
        (local.set $at (i32.add (local.get $at) (i32.const 16)))
        (local.set $bin (i16x8.extract_lane_u 0 (local.get $bins)))
        (if (i16x8.all_true (i16x8.eq (local.get $bins) (i16x8.splat (local.get $bin))))
          (then
            (i32.store (local.get $bin) (i32.add (i32.load (local.get $bin)) (i32.const 8)))
            (br $next)))
        (i32.store (local.get $bin) (i32.add (i32.load (local.get $bin)) (i32.const 1)))
        (local.set $bin (i16x8.extract_lane_u 1 (local.get $bins)))
        (i32.store offset=32768 (local.get $bin) (i32.add (i32.load offset=32768 (local.get $bin)) (i32.const 1)))
        (local.set $bin (i16x8.extract_lane_u 2 (local.get $bins)))
        (i32.store (local.get $bin) (i32.add (i32.load (local.get $bin)) (i32.const 1)))
        (local.set $bin (i16x8.extract_lane_u 3 (local.get $bins)))
        (i32.store offset=32768 (local.get $bin) (i32.add (i32.load offset=32768 (local.get $bin)) (i32.const 1)))
        (local.set $bin (i16x8.extract_lane_u 4 (local.get $bins)))
        (i32.store (local.get $bin) (i32.add (i32.load (local.get $bin)) (i32.const 1)))
        (local.set $bin (i16x8.extract_lane_u 5 (local.get $bins)))
        (i32.store offset=32768 (local.get $bin) (i32.add (i32.load offset=32768 (local.get $bin)) (i32.const 1)))
        (local.set $bin (i16x8.extract_lane_u 6 (local.get $bins)))
        (i32.store (local.get $bin) (i32.add (i32.load (local.get $bin)) (i32.const 1)))
        (local.set $bin (i16x8.extract_lane_u 7 (local.get $bins)))
        (i32.store offset=32768 (local.get $bin) (i32.add (i32.load offset=32768 (local.get $bin)) (i32.const 1)))
        (br $next)))
    (loop $next
      (if (i32.lt_u (local.get $at) (local.get $end))
        (then
          (local.set $bin (i32.shl (i32.load16_u (local.get $at)) (i32.const 2)))
          (i32.store (local.get $bin) (i32.add (i32.load (local.get $bin)) (i32.const 1)))
          (local.set $at (i32.add (local.get $at) (i32.const 2)))
          (br $next)))))

  ;; Takes luma above black, in 10 bits. It writes the row's sum and its count of samples above `dark` to `row`, as two
  ;; i32, and adds each sample to its column: an i32 in `sums`, and an i16 in `lit`.
  (func (export "profile")
    (param $y i32) (param $count i32) (param $dark i32) (param $row i32) (param $sums i32) (param $lit i32)
    (local $wide i32) (local $shift i32) (local $step i32)
    (local $black v128) (local $darkest v128) (local $left v128) (local $luma v128) (local $isLit v128)
    (local $rowSum v128) (local $rowLit v128) (local $zero v128)
    (local.set $wide (global.get $wide))
    (local.set $shift (global.get $shift))
    (local.set $step (i32.shl (i32.const 8) (local.get $wide)))
    (local.set $black (i16x8.splat (i32.shl (global.get $black) (i32.const 3))))
    (local.set $darkest (i16x8.splat (local.get $dark)))
    (local.set $left (i16x8.sub (i16x8.splat (local.get $count)) (v128.const i16x8 0 1 2 3 4 5 6 7)))
    (loop $next
      (local.set $luma
        (if (result v128) (local.get $wide) (then (v128.load (local.get $y))) (else (v128.load8x8_u (local.get $y)))))
      (local.set $luma
        (v128.and
          (i16x8.shr_u (i16x8.sub_sat_u (i16x8.shl (local.get $luma) (local.get $shift)) (local.get $black)) (i32.const 6))
          (i16x8.gt_s (local.get $left) (local.get $zero))))
      (local.set $isLit (i16x8.gt_s (local.get $luma) (local.get $darkest)))
      (local.set $rowSum (i32x4.add (local.get $rowSum) (i32x4.extadd_pairwise_i16x8_s (local.get $luma))))
      (local.set $rowLit (i16x8.sub (local.get $rowLit) (local.get $isLit)))
      (v128.store (local.get $lit) (i16x8.sub (v128.load (local.get $lit)) (local.get $isLit)))
      (v128.store (local.get $sums) (i32x4.add (v128.load (local.get $sums)) (i32x4.extend_low_i16x8_u (local.get $luma))))
      (v128.store offset=16 (local.get $sums)
        (i32x4.add (v128.load offset=16 (local.get $sums)) (i32x4.extend_high_i16x8_u (local.get $luma))))
      (local.set $left (i16x8.sub (local.get $left) (v128.const i16x8 8 8 8 8 8 8 8 8)))
      (local.set $y (i32.add (local.get $y) (local.get $step)))
      (local.set $lit (i32.add (local.get $lit) (i32.const 16)))
      (local.set $sums (i32.add (local.get $sums) (i32.const 32)))
      (br_if $next (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 8))) (i32.const 0))))
    (i32.store (local.get $row) (call $total (local.get $rowSum)))
    (i32.store offset=4 (local.get $row) (call $total (i32x4.extadd_pairwise_i16x8_s (local.get $rowLit)))))

  (func $total (param $lanes v128) (result i32)
    (i32.add
      (i32.add (i32x4.extract_lane 0 (local.get $lanes)) (i32x4.extract_lane 1 (local.get $lanes)))
      (i32.add (i32x4.extract_lane 2 (local.get $lanes)) (i32x4.extract_lane 3 (local.get $lanes))))))
