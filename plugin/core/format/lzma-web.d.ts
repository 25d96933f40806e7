declare module 'lzma-web/dist/lzma_worker.js' {
  const lzma: {
    /** Returns a `.lzma` stream as signed bytes. `mode` runs from 1 to 9. */
    compress(bytes: Uint8Array, mode: number): number[];
  };
  export default lzma;
}
