import { expect, test } from "vitest";
import { Random } from "../../../common/random.js";
import { FadingLink } from "../../../sim/radio/lora/fading.js";

test.for([
  [-20, 3],
  [-13, 3],
  [-12.5, 3],
  [-6, 3],
  [-12.5, 0],
  [-13, 0],
])("a link of %d dB that fades by %d is audible exactly when it is strong enough", ([meanDb, deviationDb]) => {
  const link = new FadingLink(meanDb, deviationDb, -12.5);
  const [random, twin] = [new Random(1, "fading"), new Random(1, "fading")];
  const frames = Array.from({ length: 2000 }, () => {
    link.nextFrame(random);
    return [link.snrDb, link.isAudible];
  });
  const strengths = frames.map(() => meanDb + deviationDb * twin.normal());
  expect(frames).toEqual(strengths.map((snrDb) => [snrDb, snrDb >= -12.5]));
});
