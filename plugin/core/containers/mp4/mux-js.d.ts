// The parts of mux.js that we use. It ships no types.

declare module 'mux.js/lib/tools/parse-tfhd.js' {
  export default function parseTfhd(box: Uint8Array): {
    trackId: number;
    defaultSampleDuration?: number;
    defaultSampleSize?: number;
  };
}

declare module 'mux.js/lib/tools/parse-tfdt.js' {
  export default function parseTfdt(box: Uint8Array): { baseMediaDecodeTime: number | bigint };
}

declare module 'mux.js/lib/tools/parse-trun.js' {
  export default function parseTrun(box: Uint8Array): {
    dataOffset?: number;
    samples: { duration?: number; size?: number; compositionTimeOffset?: number }[];
  };
}
