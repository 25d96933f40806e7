declare module 'mux.js/lib/mp4/mp4-generator.js' {
  const generator: { initSegment(tracks: Record<string, string | number>[]): Uint8Array };
  export default generator;
}
