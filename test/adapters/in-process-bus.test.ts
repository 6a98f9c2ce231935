import { inProcessBus } from "../../src/adapters/bus/in-process-bus.ts";
import { systemClock } from "../../src/adapters/system/clock.ts";
import { busConformance } from "../conformance/bus.ts";

busConformance("in-process", () => inProcessBus(systemClock, () => {}));
