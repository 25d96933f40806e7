import {
  AppendOnlyStreamTarget,
  EncodedAudioPacketSource,
  EncodedPacketSink,
  EncodedVideoPacketSource,
  MkvOutputFormat,
  Output,
} from 'mediabunny';
import type { EncodedPacket, InputTrack } from 'mediabunny';
import { DoukiError } from '../../../core/util/errors.ts';
import { codecName, openInput, originOf } from './media-input.ts';
import type { Scratch } from './scratch.ts';

/** One track on its way from the input to the output. */
interface Copy {
  packets: AsyncGenerator<EncodedPacket, void>;
  add(packet: EncodedPacket): Promise<void>;
  close(): void;
  next?: IteratorResult<EncodedPacket, void>['value'];
}

/** Copies the video and audio of any readable container into Matroska, packet for packet, timed from media time 0. */
export async function remuxToMatroska(
  file: Blob,
  scratch: Scratch,
  onProgress: (fraction: number) => void,
  onlyAudioTrack?: number,
): Promise<Blob> {
  const input = await openInput(file);
  const [origin, end] = [await originOf(input), await input.computeDuration()];
  const output = new Output({
    // The duration and the seek index come later, with the subtitles.
    format: new MkvOutputFormat({ appendOnly: true }),
    target: new AppendOnlyStreamTarget(new WritableStream({ write: (bytes) => scratch.write(bytes) })),
  });
  const { title, artist, album, date, description, comment, images } = await input.getMetadataTags();
  output.setMetadataTags({ title, artist, album, date, description, comment, images });

  let copies: Copy[] = [];
  const tracks =
    onlyAudioTrack === undefined ? await input.getTracks() : [(await input.getAudioTracks())[onlyAudioTrack]];
  for (const track of tracks) copies.push(await addTrack(output, track));
  await output.start();
  for (const copy of copies) copy.next = (await copy.packets.next()).value;

  // The muxer holds packets back until every track has caught up, so always feed it the one that is furthest behind.
  while (copies.length) {
    const copy = copies.reduce((a, b) => ((b.next?.timestamp ?? -Infinity) < (a.next?.timestamp ?? -Infinity) ? b : a));
    if (copy.next) {
      await copy.add(origin ? copy.next.clone({ timestamp: copy.next.timestamp - origin }) : copy.next);
      onProgress((copy.next.timestamp - origin) / (end - origin));
      copy.next = (await copy.packets.next()).value;
    } else {
      copy.close();
      copies = copies.filter((other) => other !== copy);
    }
  }
  await output.finalize();
  input.dispose();
  return scratch.finish();
}

async function addTrack(output: Output, track: InputTrack): Promise<Copy> {
  const packets = new EncodedPacketSink(track).packets();
  const metadata = {
    languageCode: await track.getLanguageCode(),
    name: (await track.getName()) ?? undefined,
    disposition: await track.getDisposition(),
  };
  if (track.isVideoTrack()) {
    const [codec, decoderConfig] = [await track.getCodec(), await track.getDecoderConfig()];
    if (codec && decoderConfig) {
      const source = new EncodedVideoPacketSource(codec);
      output.addVideoTrack(source, { ...metadata, transformationMatrix: await track.getTransformationMatrix() });
      return { packets, add: (packet) => source.add(packet, { decoderConfig }), close: () => source.close() };
    }
  } else if (track.isAudioTrack()) {
    const [codec, decoderConfig] = [await track.getCodec(), await track.getDecoderConfig()];
    if (codec && decoderConfig) {
      const source = new EncodedAudioPacketSource(codec);
      output.addAudioTrack(source, metadata);
      return { packets, add: (packet) => source.add(packet, { decoderConfig }), close: () => source.close() };
    }
  }
  const cause = `its ${track.type} (${await codecName(track)}) cannot be copied into an MKV here`;
  throw new DoukiError('invalid-media', `${cause}. Download the subtitles alone, or use "douki sync"`);
}
