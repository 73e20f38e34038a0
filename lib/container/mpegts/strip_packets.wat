;; Copies the payloads of one PID out of a run of transport packets. It takes only the plain packets that make up nearly
;; all of a stream, and stops at any other for the caller to look at. `deno task wasm` embeds this file.
;;
;; The memory starts with the state, as 32-bit words: at 0 the address of the next payload byte, at 4 the address of
;; the next map entry, and at 8 the continuity counter that is due. A map entry is the address of a payload's copy and
;; that of the original.
(module
  (import "env" "memory" (memory 1))

  ;; Takes the packets whose sync bytes are at $at, $at + $stride and so on before $end, and returns the address of the
  ;; first that it did not take. $key is the PID with its two bytes swapped. It may read and write up to 192 bytes past
  ;; a payload's start.
  (func (export "strip") (param $at i32) (param $end i32) (param $stride i32) (param $key i32) (result i32)
    (local $out i32) (local $map i32) (local $counter i32) (local $head i32) (local $from i32) (local $field i32)
    (local.set $out (i32.load (i32.const 0)))
    (local.set $map (i32.load (i32.const 4)))
    (local.set $counter (i32.load (i32.const 8)))
    (block $stop
      (loop $packets
        (br_if $stop (i32.ge_u (local.get $at) (local.get $end)))
        (local.set $head (i32.load (local.get $at)))
        (if (i32.eq (i32.and (i32.shr_u (local.get $head) (i32.const 8)) (i32.const 0xff1f)) (local.get $key))
          (then
            ;; Neither damaged nor the start of a PES packet.
            (br_if $stop (i32.and (local.get $head) (i32.const 0xc000)))
            ;; Not scrambled, with a payload, and in sequence.
            (br_if $stop
              (i32.ne
                (i32.and (i32.shr_u (local.get $head) (i32.const 24)) (i32.const 0xdf))
                (i32.or (local.get $counter) (i32.const 0x10))))
            (local.set $from (i32.add (local.get $at) (i32.const 4)))
            (if (i32.and (local.get $head) (i32.const 0x20000000))
              (then
                (local.set $field (i32.load8_u (local.get $from)))
                (br_if $stop (i32.gt_u (local.get $field) (i32.const 182)))
                (local.set $from (i32.add (i32.add (local.get $from) (local.get $field)) (i32.const 1)))))
            (v128.store offset=0 (local.get $out) (v128.load offset=0 (local.get $from)))
            (v128.store offset=16 (local.get $out) (v128.load offset=16 (local.get $from)))
            (v128.store offset=32 (local.get $out) (v128.load offset=32 (local.get $from)))
            (v128.store offset=48 (local.get $out) (v128.load offset=48 (local.get $from)))
            (v128.store offset=64 (local.get $out) (v128.load offset=64 (local.get $from)))
            (v128.store offset=80 (local.get $out) (v128.load offset=80 (local.get $from)))
            (v128.store offset=96 (local.get $out) (v128.load offset=96 (local.get $from)))
            (v128.store offset=112 (local.get $out) (v128.load offset=112 (local.get $from)))
            (v128.store offset=128 (local.get $out) (v128.load offset=128 (local.get $from)))
            (v128.store offset=144 (local.get $out) (v128.load offset=144 (local.get $from)))
            (v128.store offset=160 (local.get $out) (v128.load offset=160 (local.get $from)))
            (v128.store offset=176 (local.get $out) (v128.load offset=176 (local.get $from)))
            (i32.store (local.get $map) (local.get $out))
            (i32.store offset=4 (local.get $map) (local.get $from))
            (local.set $map (i32.add (local.get $map) (i32.const 8)))
            (local.set $out
              (i32.add (local.get $out) (i32.sub (i32.add (local.get $at) (i32.const 188)) (local.get $from))))
            (local.set $counter (i32.and (i32.add (local.get $counter) (i32.const 1)) (i32.const 15)))))
        (local.set $at (i32.add (local.get $at) (local.get $stride)))
        (br $packets)))
    (i32.store (i32.const 0) (local.get $out))
    (i32.store (i32.const 4) (local.get $map))
    (i32.store (i32.const 8) (local.get $counter))
    (local.get $at)))
