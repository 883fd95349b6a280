import { serveTasks } from "../numerics/workers.ts";
import { prepareDescents } from "./descent.ts";

serveTasks(prepareDescents);
