import { fieldChangeJob } from '../fields/job.ts';
import type { Job } from './job.ts';
import type { TaskKind } from './task.ts';

export const JOBS: Partial<Record<TaskKind, Job>> = {
  change_field: fieldChangeJob,
};
