import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Alert } from "../../widgets/layout.tsx";

declare const BarcodeDetector: new () => {
  detect(video: HTMLVideoElement): Promise<{ rawValue: string }[]>;
};

const LOOK_MS = 250;
const MAC = /(?<![\da-z])[\da-f]{2}(?:[:.-]?[\da-f]{2}){5}(?![\da-z])/i;

export function canScan(): boolean {
  return "BarcodeDetector" in globalThis && navigator.mediaDevices !== undefined;
}

/** A label has other codes too. One of twelve decimal digits is more likely a product's number. */
function macIn(codes: string[]): string | undefined {
  return codes.filter((code) => !/^\d+$/.test(code)).map((code) => MAC.exec(code)?.[0]).find(
    Boolean,
  );
}

export function Scanner({ onMac }: { onMac(mac: string): void }): JSX.Element {
  const video = useRef<HTMLVideoElement>(null);
  const [error, setError] = useState<{ message: string }>();
  useEffect(() => {
    let wanted = true;
    async function look(element: HTMLVideoElement): Promise<void> {
      const camera = await navigator.mediaDevices.getUserMedia({
        video: { facingMode: "environment" },
      });
      try {
        element.srcObject = camera;
        await element.play();
        for (const detector = new BarcodeDetector(); wanted;) {
          const mac = macIn((await detector.detect(element)).map(({ rawValue }) => rawValue));
          if (mac) return onMac(mac);
          await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
        }
      } finally {
        for (const track of camera.getTracks()) track.stop();
      }
    }
    look(video.current!).catch(({ message }: Error) =>
      setError({ message: `The camera failed: ${message}. Type the MAC instead.` })
    );
    return () => void (wanted = false);
  }, []);
  return error
    ? <Alert error={error} />
    : <video ref={video} muted playsInline aria-label="Camera" />;
}
