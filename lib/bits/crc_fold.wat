;; x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the CRC-32 polynomial, and so is its 128th power. Adding it to a
;; message clears one 16-byte word and changes the words 145, 183, 211 and 300 places later, and the CRC stays the same.
(module
  (import "env" "memory" (memory 1))

  ;; Adds to each word of [at + 4800, end + 4800) the four earlier words that are cleared into it.
  (func (export "fold") (param $at i32) (param $end i32)
    (loop $words
      (v128.store offset=4800 (local.get $at)
        (v128.xor
          (v128.xor
            (v128.xor (v128.load offset=4800 (local.get $at)) (v128.load (local.get $at)))
            (v128.xor (v128.load offset=1424 (local.get $at)) (v128.load offset=1872 (local.get $at))))
          (v128.load offset=2480 (local.get $at))))
      (br_if $words (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))))
