# The anchors of released pages. Each must stay, or be listed in book/moved.yml.
01-walker: >
  a-walker-that-burns-its-bridges an-enzyme-with-no-engine the-rules on-the-wall
  where-are-the-bridges ten-lines-of-python where-does-the-direction-come-from drift-and-spread
  a-guess-at-the-speed sites-and-steps-in-the-laboratory the-same-thing-faster
  when-does-the-drift-show summary exercises exercise-1-1-a-spacing-of-two
  exercise-1-2-random-bridges exercise-1-3-a-speedometer-on-the-wall
  exercise-1-4-bridges-too-small-to-see exercise-1-5-the-price-of-precision
  exercise-1-6-bridges-that-survive figure-1-1 figure-1-2 figure-1-3 figure-1-4 figure-1-5
  figure-1-6 figure-1-7 eq-1-1 figure-1-8 eq-1-2 eq-1-3 figure-1-9 eq-1-4 eq-1-5 eq-1-6 figure-1-10
  eq-1-7 figure-1-11 exercise-1-1 solution-1-1 exercise-1-2 solution-1-2 exercise-1-3 solution-1-3
  exercise-1-4 solution-1-4 exercise-1-5 solution-1-5 exercise-1-6 solution-1-6 figure-1-12
02-cage: >
  first-passage-across-a-cage the-cage the-mean-from-the-first-step the-mirror
  how-often-is-the-walker-on-the-wall the-second-moment the-whole-distribution
  shapes-that-only-shrink how-much-of-each-mode the-time-of-escape summary exercises
  exercise-2-1-the-last-tenth exercise-2-2-no-mirror exercise-2-3-where-the-time-goes
  exercise-2-4-the-stragglers figure-2-1 figure-2-2 eq-2-1 eq-2-2 figure-2-3 figure-2-4 eq-2-3
  eq-2-4 eq-2-5 eq-2-6 figure-2-5 eq-2-7 eq-2-8 eq-2-9 figure-2-6 eq-2-10 eq-2-11 figure-2-7 eq-2-12
  figure-2-8 eq-2-13 figure-2-9 eq-2-14 exercise-2-1 solution-2-1 exercise-2-2 solution-2-2
  exercise-2-3 solution-2-3 exercise-2-4 solution-2-4
03-jumps: >
  from-jumps-to-drift-and-spread watch-the-wall the-pacemaker how-fast how-wide
  but-the-number-of-jumps-is-random what-the-formulas-say the-shape-of-the-crowd
  generating-functions one-wait adding-waits-is-multiplying the-nearest-pole
  counting-the-ways-to-arrive a-pole-that-moves long-times when-there-is-no-pole
  watching-the-gaussian-arrive summary exercises exercise-3-1-randomness-that-does-not-spread
  exercise-3-2-the-jump-in-progress exercise-3-3-shuffle-the-waits exercise-3-4-a-cage-of-three
  exercise-3-5-how-lopsided figure-3-1 eq-3-1 eq-3-2 figure-3-2 eq-3-3 figure-3-3 eq-3-4 figure-3-4
  eq-3-5 eq-3-6 figure-3-5 eq-3-7 eq-3-8 figure-3-6 eq-3-9 figure-3-7 figure-3-8 eq-3-10 eq-3-11
  eq-3-12 eq-3-13 figure-3-9 eq-3-14 eq-3-15 eq-3-16 eq-3-17 figure-3-10 figure-3-11 exercise-3-1
  solution-3-1 exercise-3-2 solution-3-2 exercise-3-3 solution-3-3 exercise-3-4 solution-3-4
  exercise-3-5 solution-3-5
04-tracks: >
  periodic-random-and-bimodal-tracks three-ways-to-lay-a-track four-moments-are-enough
  periodic-bridges random-bridges its-moments-from-the-first-link velocity-and-spread
  a-break-at-zero-density mixing-two-spacings which-mixture-spreads-most the-peak-by-hand
  no-track-beats-the-periodic-one two-kinds-of-luck a-ladder-of-ratios the-continuum-approximation
  summary exercises exercise-4-1-uniform-spacings exercise-4-2-where-the-continuum-misses
  exercise-4-3-one-bridge-in-ten-is-missing exercise-4-4-a-dead-heat exercise-4-5-heavy-tails
  figure-4-1 eq-4-1 eq-4-2 eq-4-3 figure-4-2 eq-4-4 figure-4-3 figure-4-4 figure-4-5 figure-4-6
  eq-4-5 figure-4-7 figure-4-8 eq-4-6 eq-4-7 figure-4-9 figure-4-10 eq-4-8 eq-4-9 exercise-4-1
  solution-4-1 exercise-4-2 solution-4-2 exercise-4-3 solution-4-3 exercise-4-4 solution-4-4
  exercise-4-5 solution-4-5
05-wall: >
  the-rule-at-the-wall two-reasonable-walkers a-fair-race two-crowds the-velocity
  one-idle-step-for-each-site the-two-layouts the-diffusion-coefficient periodic-bridges
  random-bridges a-check-with-a-coin the-four-cases-together summary exercises
  exercise-5-1-time-on-the-wall exercise-5-2-a-sticky-wall exercise-5-3-which-rule-spreads-more
  exercise-5-4-how-long-to-tell-them-apart exercise-5-5-the-law-of-the-delay figure-5-1 figure-5-2
  figure-5-3 figure-5-4 eq-5-1 eq-5-2 figure-5-5 eq-5-3 eq-5-4 eq-5-5 figure-5-6 eq-5-6 figure-5-7
  exercise-5-1 solution-5-1 exercise-5-2 solution-5-2 exercise-5-3 solution-5-3 exercise-5-4
  solution-5-4 exercise-5-5 solution-5-5
06-measuring: >
  measuring-v-and-d one-walker-is-enough-for-v cutting-the-film the-slow-crossover a-better-estimate
  what-the-cure-costs an-honest-error-bar one-track-or-many when-does-it-arrive from-late-to-behind
  the-missing-third summary exercises exercise-6-1-plan-a-run exercise-6-2-an-error-bar-that-lies
  exercise-6-3-the-order-of-the-cages exercise-6-4-which-d-is-on-the-film
  exercise-6-5-a-fixed-budget eq-6-1 figure-6-1 eq-6-2 figure-6-2 eq-6-3 figure-6-3 eq-6-4
  figure-6-4 figure-6-5 figure-6-6 eq-6-5 eq-6-6 figure-6-7 eq-6-7 figure-6-8 eq-6-8 figure-6-9
  exercise-6-1 solution-6-1 exercise-6-2 solution-6-2 exercise-6-3 solution-6-3 exercise-6-4
  solution-6-4 exercise-6-5 solution-6-5
07-correlation: >
  the-correlation-function what-is-measured two-limits the-exact-sum the-tail-and-a-factor-of-two
  fitting-the-wrong-formula random-tracks two-costs the-best-cage summary exercises
  exercise-7-1-a-cage-of-two exercise-7-2-the-area-under-the-curve
  exercise-7-3-where-the-two-formulas-meet exercise-7-4-what-a-late-fit-measures figure-7-1 eq-7-1
  eq-7-2 eq-7-3 eq-7-4 figure-7-2 eq-7-5 eq-7-6 figure-7-3 eq-7-7 figure-7-4 eq-7-8 eq-7-9
  figure-7-5 eq-7-10 figure-7-6 eq-7-11 eq-7-12 figure-7-7 eq-7-13 eq-7-14 figure-7-8 exercise-7-1
  solution-7-1 exercise-7-2 solution-7-2 exercise-7-3 solution-7-3 exercise-7-4 solution-7-4
08-every-link: >
  every-link-a-bridge a-clock-that-ignores-the-walker where-is-the-walker-when-the-clock-rings
  the-jump-of-the-wall the-velocity summary exercises exercise-8-1-the-paper-s-way
  exercise-8-2-how-many-are-left exercise-8-3-one-way-burning exercise-8-4-the-modified-rule
  exercise-8-5-start-anywhere figure-8-1 eq-8-1 figure-8-2 eq-8-2 eq-8-3 figure-8-3 eq-8-4 eq-8-5
  eq-8-6 figure-8-4 eq-8-7 figure-8-5 figure-8-6 eq-8-8 eq-8-9 figure-8-7 exercise-8-1 solution-8-1
  exercise-8-2 solution-8-2 exercise-8-3 solution-8-3 exercise-8-4 solution-8-4 exercise-8-5
  solution-8-5
09-survive: >
  bridges-that-may-survive the-plan where-the-first-burn-happens inside-a-cage across-a-bridge
  from-cage-to-cage the-wall when-it-happens an-arch-in-each-cage joining-the-arches
  the-same-recurrence the-wall-again the-velocity-and-the-survivors two-limits what-about-d summary
  exercises exercise-9-1-a-coincidence exercise-9-2-one-curve-for-all-sparse-tracks
  exercise-9-3-read-the-track exercise-9-4-the-exact-spread figure-9-1 eq-9-1 figure-9-2 eq-9-2
  figure-9-3 figure-9-4 figure-9-5 eq-9-3 eq-9-4 eq-9-5 eq-9-6 eq-9-7 eq-9-8 eq-9-9 eq-9-10
  figure-9-6 eq-9-11 eq-9-12 eq-9-13 eq-9-14 figure-9-7 eq-9-15 eq-9-16 figure-9-8 eq-9-17
  figure-9-9 figure-9-10 eq-9-18 figure-9-11 eq-9-19 figure-9-12 exercise-9-1 solution-9-1 eq-9-20
  exercise-9-2 solution-9-2 exercise-9-3 solution-9-3 exercise-9-4 solution-9-4
10-recurrences: >
  random-bridges-and-stochastic-recurrences the-same-equations-with-a-different-cage-each-time
  joining-the-lines one-recurrence the-obvious-way why-it-blows-up the-right-way sweeping
  weak-disorder summary exercises exercise-10-1-bridges-that-always-burn
  exercise-10-2-a-toy-instability exercise-10-3-the-wait exercise-10-4-does-the-order-matter
  exercise-10-5-what-jitter-does-to-d exercise-10-6-one-rate-for-both figure-10-1 eq-10-1
  figure-10-2 eq-10-2 eq-10-3 eq-10-4 eq-10-5 figure-10-3 eq-10-6 figure-10-4 eq-10-7 eq-10-8
  figure-10-5 eq-10-9 figure-10-6 figure-10-7 eq-10-10 figure-10-8 exercise-10-1 solution-10-1
  exercise-10-2 solution-10-2 exercise-10-3 solution-10-3 exercise-10-4 solution-10-4 exercise-10-5
  solution-10-5 exercise-10-6 solution-10-6
11-left-behind: >
  what-the-walker-leaves-behind the-scene-afterwards count-the-visits flux-is-probability
  join-the-cages where-do-we-start why-the-bridges-are-independent which-bridges-are-in-danger
  periodic-tracks disordered-tracks summary exercises exercise-11-1-the-bridge-before-a-long-gap
  exercise-11-2-a-track-with-two-spacings exercise-11-3-measure-p-without-a-clock
  exercise-11-4-the-first-jump-again exercise-11-5-the-mean-run figure-11-1 figure-11-2 eq-11-1
  eq-11-2 figure-11-3 figure-11-4 eq-11-3 figure-11-5 eq-11-4 eq-11-5 figure-11-6 eq-11-6 eq-11-7
  figure-11-7 eq-11-8 figure-11-8 eq-11-9 eq-11-10 eq-11-11 eq-11-12 eq-11-13 eq-11-14 figure-11-9
  figure-11-10 figure-11-11 eq-11-15 eq-11-16 eq-11-17 figure-11-12 eq-11-18 figure-11-13
  exercise-11-1 solution-11-1 exercise-11-2 solution-11-2 exercise-11-3 solution-11-3 exercise-11-4
  solution-11-4 exercise-11-5 solution-11-5
12-any-track: >
  drift-and-spread-on-any-track the-law-of-z the-exact-velocity a-tempting-mistake
  keeping-track-of-time while-the-wall-stays-put on-the-wall the-whole-journey
  a-product-that-telescopes expanding-in the-periodic-track from-the-product-to-the-pole
  three-steps-to-the-variance the-original-rule the-transfer-operator how-moves
  computing-d-for-random-bridges the-whole-plane summary exercises
  exercise-12-1-three-limits-of-one-formula exercise-12-2-long-and-short-by-turns
  exercise-12-3-back-to-renewals exercise-12-4-the-original-rule open-problems eq-12-1 figure-12-1
  figure-12-2 eq-12-2 figure-12-3 eq-12-4 eq-12-5 figure-12-4 eq-12-7 figure-12-5 eq-12-8 eq-12-9
  eq-12-10 figure-12-6 eq-12-11 figure-12-7 eq-12-12 eq-12-13 eq-12-14 eq-12-15 eq-12-16 eq-12-17
  figure-12-8 eq-12-18 eq-12-19 eq-12-20 eq-12-21 figure-12-9 figure-12-10 eq-12-22 eq-12-23
  eq-12-24 eq-12-25 eq-12-26 eq-12-27 figure-12-11 eq-12-28 figure-12-12 exercise-12-4 solution-12-4
13-measurement: >
  from-model-to-measurement nanometres-and-seconds which-d-does-a-camera-see what-the-noise-adds
  what-the-lag-does the-whole-curve-for-one-motor measure-the-growth the-price-of-noise
  a-simulated-experiment back-to-the-bridges what-cannot-be-told-apart a-factor-of-nine
  our-own-motor-has-a-twin the-shape-of-the-displacements when-nothing-fits how-a-film-can-fool-you
  headings stuck-motors paused-motors a-spread-of-speeds blur motors-that-fall-off
  what-a-short-track-hides signs-and-cures summary exercises exercise-13-1-choose-a-camera
  exercise-13-2-measure-the-noise exercise-13-3-closing-the-gaps exercise-13-4-invert-by-hand
  exercise-13-5-read-the-fault-from-the-slope exercise-13-6-pauses-that-are-not-there
  your-own-tracks figure-13-1 eq-13-1 eq-13-2 figure-13-2 figure-13-3 eq-13-3 figure-13-4 eq-13-4
  eq-13-5 eq-13-6 eq-13-7 eq-13-8 eq-13-9 figure-13-9 eq-13-10 figure-13-10 figure-13-11 eq-13-11
  figure-13-12 eq-13-12 figure-13-13 figure-13-14 figure-13-15 eq-13-13 figure-13-16 figure-13-17
  figure-13-18 eq-13-14 figure-13-19 figure-13-20 figure-13-21 eq-13-15 figure-13-22 eq-13-16
  figure-13-23 eq-13-17 figure-13-24 eq-13-18 exercise-13-1 solution-13-1 exercise-13-2
  solution-13-2 exercise-13-3 solution-13-3 exercise-13-4 solution-13-4 exercise-13-5 solution-13-5
  exercise-13-6 solution-13-6 figure-13-25
14-load: >
  pulling-against-a-load from-piconewtons-to-a-biased-coin the-tilted-cage the-forcevelocity-curve
  the-continuum-ratchet power a-motor-that-never-stalls a-cut-that-can-be-undone
  random-bridges-stall d-gives-way-first traps bridges-that-may-survive count-the-tries the-velocity
  why-p-cannot-move-the-stall the-spread-at-any-p continuous-time how-the-load-splits summary
  exercises exercise-14-1-in-the-laboratory exercise-14-2-the-price-of-disorder
  exercise-14-3-a-load-finds-every-bridge exercise-14-4-efficiency-at-full-power
  exercise-14-5-the-stragglers exercise-14-6-both-limits-at-once figure-14-1 eq-14-1 figure-14-2
  eq-14-2 eq-14-3 figure-14-3 eq-14-4 eq-14-5 eq-14-6 eq-14-7 eq-14-8 eq-14-9 figure-14-12 eq-14-15
  eq-14-16 eq-14-17 figure-14-13 figure-14-14 eq-14-18 figure-14-15 eq-14-19 figure-14-16
  figure-14-17 eq-14-20 eq-14-21 eq-14-22 figure-14-18 eq-14-23 figure-14-19 eq-14-24 eq-14-25
  eq-14-26 figure-14-20 eq-14-27 figure-14-21 eq-14-28 eq-14-29 eq-14-30 figure-14-22 eq-14-31
  figure-14-23 eq-14-32 figure-14-24 exercise-14-1 solution-14-1 exercise-14-4 solution-14-4
  exercise-14-5 solution-14-5 exercise-14-6 solution-14-6
15-rough-track: >
  a-rough-track forces-make-a-landscape how-slow-is-a-walker-with-no-bridges the-time-to-get-out
  sinai-s-walk with-a-push a-burnt-bridge-is-a-one-way-site enough-bridges-or-too-few
  how-deep-are-the-traps the-exponent why-p-does-not-matter three-phases the-phase-diagram
  even-spacing-always-rescues-the-walker the-spread when-every-bridge-burns when-bridges-may-survive
  summary exercises exercise-15-1-downhill-and-stalled exercise-15-2-a-load-on-a-rough-track
  exercise-15-3-the-best-way-to-lay-the-bridges exercise-15-4-the-mean-cage-and-the-typical-one
  exercise-15-5-the-velocity-from-the-product eq-15-1 eq-15-2 figure-15-1 figure-15-2 eq-15-3
  eq-15-4 eq-15-5 eq-15-6 eq-15-7 figure-15-3 eq-15-8 figure-15-4 eq-15-9 eq-15-10 figure-15-5
  figure-15-6 eq-15-11 eq-15-12 eq-15-13 eq-15-14 figure-15-7 figure-15-8 eq-15-17 eq-15-18 eq-15-19
  eq-15-20 figure-15-10 figure-15-11 eq-15-21 eq-15-22 figure-15-12 figure-15-13 figure-15-14
  eq-15-23 eq-15-24 figure-15-15 eq-15-25 eq-15-26 figure-15-16 eq-15-27 figure-15-17 eq-15-28
  eq-15-29 eq-15-30 figure-15-18 exercise-15-4 solution-15-4 exercise-15-5 solution-15-5
16-collagenase: >
  back-to-collagenase a-fibril-and-a-spot-of-light the-signal its-correlation
  what-the-flicker-measures a-wide-spot where-the-formula-fails three-reasons-for-one-formula
  first-the-formula-is-obliging second-the-bridges-are-reluctant does-the-product-last
  third-the-motor-drifts-away telling-them-apart two-tracks two-exact-limits a-wall-takes-two-burns
  how-weak-is-weak what-the-walker-has-taught-us what-it-explains what-it-leaves-out
  what-is-still-open summary exercises exercise-16-1-count-the-motors exercise-16-2-which-way
  exercise-16-3-the-spare-bridges exercise-16-4-three-rails exercise-16-5-the-constant-in-front
  figure-16-1 eq-16-1 figure-16-2 eq-16-2 figure-16-3 eq-16-3 eq-16-4 figure-16-4 eq-16-5 eq-16-6
  figure-16-5 eq-16-7 figure-16-6 figure-16-7 figure-16-8 eq-16-8 eq-16-9 figure-16-9 eq-16-10
  eq-16-11 figure-16-10 figure-16-11 eq-16-12 figure-16-12 eq-16-13 eq-16-14 figure-16-13
  figure-16-14 figure-16-15 figure-16-16 figure-16-17 eq-16-15 figure-16-18 figure-16-19 eq-16-16
  figure-16-20 figure-16-21 exercise-16-1 solution-16-1 exercise-16-2 solution-16-2 exercise-16-3
  solution-16-3 exercise-16-4 solution-16-4 exercise-16-5 solution-16-5
api: >
  reference-for-bbcore models exact-results simulation measurement figures-and-widgets assignments
assignments: >
  assignments
formulas: >
  formula-sheet
notes: >
  notes-on-the-paper where-to-find-each-part slips-in-the-preprint eq-9-the-last-factor
  before-eq-24-a-sign eq-28-an-extra-6 after-eq-29-a-symbol eq-32-the-other-rule eq-33-parity
  sec-iii-c-a-direction fig-5-the-caption eq-c2-the-driving-term right-but-hard-to-compute-with
references: >
  bibliography
running: >
  run-the-book-yourself all-the-notebooks one-chapter on-colab only-the-package
sweeps: >
  sweeps-from-laptop-to-cluster on-a-laptop on-several-processes on-a-cluster
  when-something-goes-wrong saving-the-table
teaching: >
  teaching-guide three-plans handing-out grading untidy-work course-sites two-cautions
tools: >
  appendix-three-tools generating-functions a-whole-law-in-one-function moments-are-derivatives
  one-thing-after-another-is-a-product the-nearest-pole-wins difference-equations
  with-no-leak-lines-and-parabolas with-a-leak-powers modes shapes-that-only-shrink
  how-much-of-each-mode a-small-change-in-the-matrix eq-a-1 eq-a-2 eq-a-3 eq-a-4 eq-a-5 figure-a-1
  eq-a-6 eq-a-7 figure-a-2 figure-a-3 eq-a-8 eq-a-9 figure-a-4 eq-a-10 figure-a-5 eq-a-11 eq-a-12
  figure-a-6 eq-a-13 eq-a-14
welcome: >
  burnt-bridges where-to-start
