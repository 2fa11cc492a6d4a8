import { fmMethod } from '../../../src/methods/fm/method';
import { conforms } from '../conformance';

conforms('fm', fmMethod);
conforms('compact fm', fmMethod, { compact: true });
conforms('fm with every suffix sampled', fmMethod, { sampling: 1 });
conforms('compact fm for search only', fmMethod, { compact: true, searchOnly: true, sampling: 5 });
