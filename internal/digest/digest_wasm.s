// The steps of SHA-256 for one block. Go's compiler takes twice as long over them: it
// calculates in 64 bits, and sends every turn of a loop through a table of jumps.
//
// WebAssembly is a stack machine: an instruction takes its operands from those before it.

#include "textflag.h"

// Go's registers have 64 bits, and these calculations have 32.
#define GET(r) Get r; I32WrapI64
#define SET(r) I64ExtendI32U; Set r
#define LOAD(pointer, offset) GET(pointer); I32Load $offset
#define ADVANCE(pointer, size) GET(pointer); I32Const $size; I32Add; SET(pointer)

#define ROTR(x, n) GET(x); I32Const $n; I32Rotr
#define SMALL_SIGMA(x, i, j, k) ROTR(x, i); ROTR(x, j); I32Xor; GET(x); I32Const $k; I32ShrU; I32Xor
#define BIG_SIGMA(x, i, j, k) ROTR(x, i); ROTR(x, j); I32Xor; ROTR(x, k); I32Xor
#define CHOOSE(x, y, z) GET(y); GET(z); I32Xor; GET(x); I32And; GET(z); I32Xor
#define MAJORITY(x, y, z) GET(x); GET(y); I32Xor; GET(z); I32And; GET(x); GET(y); I32And; I32Xor

#define WORDS R8
#define LEFT R9
#define TEMP R10
#define FROM R11
#define STATE R12

// REPEAT and AGAIN run what is between them n times.
#define REPEAT(n) MOVD $n, LEFT; Loop
#define AGAIN ADVANCE(LEFT, -1); GET(LEFT); BrIf $0; End

// func expand(schedule *[64]uint32, block *[64]byte)
TEXT ·expand(SB), NOSPLIT, $0-16
	MOVD schedule+0(FP), WORDS
	MOVD block+8(FP), FROM

	// The first 16 words are the block's, which are big-endian.
	REPEAT(16)
		LOAD(FROM, 0); SET(TEMP)
		GET(WORDS)
		ROTR(TEMP, 8); I32Const $-0x00ff0100; I32And
		ROTR(TEMP, 24); I32Const $0x00ff00ff; I32And; I32Or
		I32Store $0
		ADVANCE(FROM, 4)
		ADVANCE(WORDS, 4)
	AGAIN

	// w[16] = w[0] + σ0(w[1]) + w[9] + σ1(w[14]), where w starts at WORDS.
	MOVD schedule+0(FP), WORDS
	REPEAT(48)
		GET(WORDS)
		LOAD(WORDS, 0)
		LOAD(WORDS, 4); SET(TEMP); SMALL_SIGMA(TEMP, 7, 18, 3); I32Add
		LOAD(WORDS, 36); I32Add
		LOAD(WORDS, 56); SET(TEMP); SMALL_SIGMA(TEMP, 17, 19, 10); I32Add
		I32Store $64
		ADVANCE(WORDS, 4)
	AGAIN
	RET

#define ROUND(a, b, c, d, e, f, g, h, offset) \
	GET(h); LOAD(FROM, offset); I32Add; LOAD(WORDS, offset); I32Add; \
	CHOOSE(e, f, g); I32Add; BIG_SIGMA(e, 6, 11, 25); I32Add; SET(TEMP); \
	GET(d); GET(TEMP); I32Add; SET(d); \
	GET(TEMP); MAJORITY(a, b, c); I32Add; BIG_SIGMA(a, 2, 13, 22); I32Add; SET(h)

#define FROM_STATE(r, offset) LOAD(STATE, offset); SET(r)
#define ADD_TO_STATE(r, offset) GET(STATE); LOAD(STATE, offset); GET(r); I32Add; I32Store $offset

// func compress(state *[8]uint32, schedule, constants *[64]uint32)
TEXT ·compress(SB), NOSPLIT, $0-24
	MOVD state+0(FP), STATE
	MOVD schedule+8(FP), WORDS
	MOVD constants+16(FP), FROM
	FROM_STATE(R0, 0); FROM_STATE(R1, 4); FROM_STATE(R2, 8); FROM_STATE(R3, 12)
	FROM_STATE(R4, 16); FROM_STATE(R5, 20); FROM_STATE(R6, 24); FROM_STATE(R7, 28)

	// The registers change roles from one round to the next, so no value has to move.
	REPEAT(8)
		ROUND(R0, R1, R2, R3, R4, R5, R6, R7, 0)
		ROUND(R7, R0, R1, R2, R3, R4, R5, R6, 4)
		ROUND(R6, R7, R0, R1, R2, R3, R4, R5, 8)
		ROUND(R5, R6, R7, R0, R1, R2, R3, R4, 12)
		ROUND(R4, R5, R6, R7, R0, R1, R2, R3, 16)
		ROUND(R3, R4, R5, R6, R7, R0, R1, R2, 20)
		ROUND(R2, R3, R4, R5, R6, R7, R0, R1, 24)
		ROUND(R1, R2, R3, R4, R5, R6, R7, R0, 28)
		ADVANCE(WORDS, 32)
		ADVANCE(FROM, 32)
	AGAIN

	ADD_TO_STATE(R0, 0); ADD_TO_STATE(R1, 4); ADD_TO_STATE(R2, 8); ADD_TO_STATE(R3, 12)
	ADD_TO_STATE(R4, 16); ADD_TO_STATE(R5, 20); ADD_TO_STATE(R6, 24); ADD_TO_STATE(R7, 28)
	RET
