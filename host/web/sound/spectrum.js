/** The power spectrum of a frame, for the picture alone: the models have their own. */

export const FFT_SIZE = 512;
export const FRAME = 320; // samples, 40 ms; the rest of the transform's input is zeros

const HANN = Float64Array.from({ length: FRAME }, (_, i) => Math.sin((Math.PI * i) / FRAME) ** 2);
const TURNS = Float64Array.from({ length: FFT_SIZE / 2 }, (_, i) => (-2 * Math.PI * i) / FFT_SIZE);
const [COSINES, SINES] = [TURNS.map(Math.cos), TURNS.map(Math.sin)];
const BIT_REVERSED = Uint16Array.from({ length: FFT_SIZE }, (_, index) => {
  const bits = [...index.toString(2).padStart(Math.log2(FFT_SIZE), "0")];
  return Number.parseInt(bits.reverse().join(""), 2);
});

const [real, imaginary] = [new Float64Array(FFT_SIZE), new Float64Array(FFT_SIZE)];
const binPowers = new Float64Array(FFT_SIZE / 2);

/**
 * The next call overwrites the result.
 * @param {Int16Array} frame
 */
export function powerSpectrum(frame) {
  const mean = frame.reduce((sum, sample) => sum + sample, 0) / frame.length;
  real.fill(0);
  imaginary.fill(0);
  for (let i = 0; i < frame.length; i++) real[BIT_REVERSED[i]] = (frame[i] - mean) * HANN[i];
  for (let half = 1; half < FFT_SIZE; half *= 2) {
    for (let a = 0; a < FFT_SIZE; a++) {
      if (a & half) continue;
      const b = a + half;
      const turn = ((a % half) * FFT_SIZE) / (2 * half);
      const re = real[b] * COSINES[turn] - imaginary[b] * SINES[turn];
      const im = real[b] * SINES[turn] + imaginary[b] * COSINES[turn];
      real[b] = real[a] - re;
      imaginary[b] = imaginary[a] - im;
      real[a] += re;
      imaginary[a] += im;
    }
  }
  for (let i = 0; i < binPowers.length; i++) binPowers[i] = real[i] ** 2 + imaginary[i] ** 2;
  return binPowers;
}
