;; Finds the byte patterns that can't occur inside a NAL unit: 00 00 00, 00 00 01, 00 00 02, and 00 00 03 followed by
;; more than 03. `deno task wasm` embeds this file in zero_scan_wasm.ts.
(module
  (import "env" "memory" (memory 1))

  ;; Returns the first position in [from, end) at which a whole pattern starts, or -1.
  ;; It may read up to 80 bytes past `end`.
  (func (export "find") (param $from i32) (param $end i32) (result i32)
    (local $block i32) (local $at i32) (local $stop i32) (local $found i32) (local $mask v128) (local $threes v128)
    (local.set $threes (i8x16.splat (i32.const 3)))
    (local.set $mask (v128.const i16x8 0xfcff 0xfcff 0xfcff 0xfcff 0xfcff 0xfcff 0xfcff 0xfcff))
    (local.set $block (local.get $from))
    (loop $blocks
      ;; At either parity, one 16-bit lane of 00 00 0x holds a zero byte and then a byte below 4.
      (block $candidate
        (loop $skip
          (if (i32.ge_u (local.get $block) (local.get $end)) (then (return (i32.const -1))))
          (br_if $candidate
            (i32.eqz (i16x8.all_true
              (i16x8.min_u
                (i16x8.min_u
                  (v128.and (v128.load offset=0 (local.get $block)) (local.get $mask))
                  (v128.and (v128.load offset=16 (local.get $block)) (local.get $mask)))
                (i16x8.min_u
                  (v128.and (v128.load offset=32 (local.get $block)) (local.get $mask))
                  (v128.and (v128.load offset=48 (local.get $block)) (local.get $mask)))))))
          (local.set $block (i32.add (local.get $block) (i32.const 64)))
          (br $skip)))

      ;; A pattern found by the block's first lane starts one byte before the block.
      (local.set $at (i32.sub (local.get $block) (i32.gt_u (local.get $block) (local.get $from))))
      (local.set $stop (i32.add (local.get $block) (i32.const 63)))
      (loop $sixteen
        ;; Two zeros, and then a byte below 3, or a 3 before a byte above 3.
        (local.set $found
          (i8x16.bitmask
            (v128.and
              (i8x16.eq
                (v128.or (v128.load offset=0 (local.get $at)) (v128.load offset=1 (local.get $at)))
                (v128.const i64x2 0 0))
              (i8x16.lt_u
                (v128.load offset=2 (local.get $at))
                ;; A true comparison gives -1, so this is 4 before a byte above 3, and otherwise 3.
                (i8x16.sub (local.get $threes) (i8x16.gt_u (v128.load offset=3 (local.get $at)) (local.get $threes)))))))
        (if (local.get $found)
          (then
            (local.set $at (i32.add (local.get $at) (i32.ctz (local.get $found))))
            ;; The pattern has three bytes, or four with a 3, and all must come before the end.
            (return
              (select (local.get $at) (i32.const -1)
                (i32.lt_u
                  (i32.add
                    (i32.add (local.get $at) (i32.const 2))
                    (i32.eq (i32.load8_u offset=2 (local.get $at)) (i32.const 3)))
                  (local.get $end))))))
        (local.set $at (i32.add (local.get $at) (i32.const 16)))
        (br_if $sixteen (i32.lt_u (local.get $at) (local.get $stop))))
      (local.set $block (i32.add (local.get $block) (i32.const 64)))
      (br $blocks))
    (unreachable)))
