# The cause of each disagreement. A finding is reported only if some claim that points to it gets
# the verdict `differs`. `cause` is a template over the result tables, `r`, so that no computed
# number is typed here. `kind` is `result` where a printed number or a conclusion is affected, and
# `formula` where only an equation is: the papers were read from scans, so that may be the scan's.

whittle-model7:
  kind: result
  title: Model 7 is not printed at its minimum
  evidence: whittle/profile
  cause: >-
    {% set t = r["whittle/table2"].where(model="7") %}
    At the printed coefficients U is {{ t.value("at_printed", quantity="U") | n }} and kU is
    {{ t.value("at_printed", quantity="kU") | n }}, so the printed U and kU do not follow from them.
    The minimum is kU = {{ t.value("estimate", quantity="kU") | n }}, at
    ({{ t.column("estimate")[:4] | map("n", ".3f") | join(", ") }}).
whittle-model6:
  kind: result
  title: Model 6 is printed near a flat minimum, not at it
  evidence: whittle/profile
  cause: >-
    {% set t = r["whittle/table2"].where(model="6") %}
    kU is {{ t.value("at_printed", quantity="kU") | n }} at the printed coefficients and
    {{ t.value("estimate", quantity="kU") | n }} at the minimum,
    ({{ t.column("estimate")[:2] | map("n", ".4f") | join(", ") }}). Along that valley k rises as U falls.
whittle-model5:
  kind: result
  title: Model 5 is printed just off its minimum
  evidence: whittle/profile
  cause: >-
    {% set t = r["whittle/table2"].where(model="5") %}
    k changes fast where kU is flat: it is {{ t.value("at_printed", quantity="k") | n(".4f") }} at the printed
    coefficient and {{ t.value("estimate", quantity="k") | n(".4f") }} at the minimum,
    {{ t[0].estimate | n(".5f") }}. The printed k belongs to a point just beyond it.
whittle-table3:
  kind: result
  title: One entry of Table 3 is too small
  evidence: whittle/table3
  cause: >-
    {% set row = r["whittle/table3"][1] %}
    At {{ row.theta }}, log k is {{ row.log_k | n(".4f") }}. Every term of the series (49) is positive,
    and the first alone is {{ row.first_term | n(".4f") }}. How the printed value arose is unknown.
whittle-corner:
  kind: result
  title: Table 4 follows if one orange tree had another yield
  evidence: oranges/search
  cause: >-
    {% set t = r["oranges/search"] %}
    With the tree in row {{ t[0].row_from_north }} from the north, column {{ t[0].col }}, at {{ t[0].best }}
    instead of the published {{ t[0].published }}, {{ t[0].agreeing }} of the
    {{ r["oranges/table4"] | length }} cells agree to one unit of the last digit. The best change to any other
    of the {{ t | length }} trees gives at most {{ t.column("agreeing")[1:] | max }}.
whittle-slips:
  kind: result
  title: Table 4 has cells that look like slips in copying
  evidence: oranges/table4
  cause: >-
    With the one tree changed, each of these cells still disagrees, by two transposed digits or
    by one wrong digit. The slip may be the scan's.
whittle-16:
  kind: formula
  title: (16) has the wrong lag
  evidence: whittle/checks
  cause: As transcribed, its first line has xi(t-2) where the scheme (2) has xi(t+1). Its second line is right.
whittle-25:
  kind: formula
  title: (25) lacks a bracket
  evidence: whittle/checks
  cause: As transcribed, the minus sign covers only the first term. It must cover all three.
whittle-52:
  kind: formula
  title: (52) has three slips
  evidence: whittle/checks
  cause: >-
    As transcribed, the first sum lacks the square on its binomial coefficient, each bracket is
    multiplied by a power of alpha beta where it needs one of alpha^2 beta, and the cubic term of
    the fourth bracket is too small.
whittle-58:
  kind: formula
  title: (58) has the wrong limits and binomial coefficients
  evidence: whittle/checks
  cause: >-
    As transcribed it is far too large. It holds when both sums start at one and the binomial
    coefficients are C(s+t-j-1, t-1) and C(s+t-k-1, s-1).
whittle-65:
  kind: formula
  title: (65) lacks a constant
  evidence: whittle/checks
  cause: As transcribed, its right side needs a factor 1/(2 pi). That cancels in the correlation (68).
whittle-69:
  kind: formula
  title: (69) has the wrong exponent
  evidence: whittle/checks
  cause: >-
    The exponential's spectrum on the plane has the power -3/2, so the operator needs the power
    3/4. As transcribed they are -1/2 and 1/4.

moran-line:
  kind: formula
  title: The second moment fails on a single row
  evidence: moran/moments
  cause: >-
    The count of joins that touch assumes two rows and two columns, and is wrong with one. On
    every true grid tried the formula is exact.
moran-sign:
  kind: formula
  title: The correlation of two residuals lacks its sign
  evidence: moran/checks
  cause: As transcribed it is positive. It is negative, and the moments that follow use it so.

avadhani-errors:
  kind: result
  title: The standard errors of Theorem 4 are too large, and the conclusion rests on them
  evidence: avadhani/errors
  cause: >-
    {% set t = r["avadhani/errors"] %}
    The last term of (3.3.3) and (3.3.5) has one factor rho too many. They give
    {{ t.column("theorem_4") | map("n", ".4f") | join(" and ") }} where (3.3.2) gives
    {{ t.column("corrected") | map("n", ".4f") | join(" and ") }}, and simulation
    {{ t.column("simulated") | map("n", ".4f") | join(" and ") }}. The de-integrated estimates have errors
    {{ t.column("points_corrected") | map("n", ".3f") | join(" and ") }}, against
    {{ t.column("without_integration") | map("n", ".3f") | join(" and ") }} without integration.
avadhani-theorem5:
  kind: result
  title: Theorem 5 does not give the error of the plots' correlation
  evidence: avadhani/errors
  cause: >-
    {% set t = r["avadhani/errors"] %}
    It puts in the variance of a correlation measured on points, which is not the de-integrated
    estimate. Its continuous form gives {{ t.column("theorem_5_continuous") | map("n", ".4f") | join(" and ") }},
    and simulation {{ t.column("simulated") | map("n", ".4f") | join(" and ") }}. The relation is of use
    only in reverse, from the plots to the points.
avadhani-linear:
  kind: result
  title: Reversed, Theorem 5 is only approximate where rho is small
  evidence: avadhani/errors
  cause: >-
    {% set t = r["avadhani/errors"] %}
    It takes psi as straight, and psi bends sharply near zero. It gives
    {{ t.column("points_corrected") | map("n", ".4f") | join(" and ") }}, and simulation
    {{ t.column("points_simulated") | map("n", ".4f") | join(" and ") }}.
avadhani-bias:
  kind: result
  title: The sample correlation is not unbiased
  evidence: avadhani/errors
  cause: >-
    It is consistent, but on a field of this size it is off by
    {{ r["avadhani/errors"].column("simulated_bias") | map("n", ".4f") | join(" and ") }} on average.
avadhani-patankar:
  kind: result
  title: Patankar's correlations are not reproduced
  evidence: avadhani/table
  cause: >-
    {% set row = r["avadhani/table"].where(quantity="Patankar estimate")[0] %}
    Within columns and within rows, after removing his trend, they come to {{ row.rho1 | n(".4f") }} and
    {{ row.rho2 | n(".4f") }}. The cause is unknown, and his paper is not at hand.
avadhani-factor:
  kind: formula
  title: (3.3.1) lacks a factor
  evidence: avadhani/checks
  cause: As transcribed, its first bracket needs twice the squared correlation, as (3.3.2) has.

ha-coverage:
  kind: result
  title: The confidence band does not cover as printed, or as the theorem says
  evidence: ha/growth
  cause: >-
    {% set paper = r["ha/coverage"].where(estimator="yule_walker", band="paper").column("coverage") %}
    {% set ours = r["ha/coverage"].where(estimator="least_squares", band="projection").column("coverage") %}
    {% set last = r["ha/growth"].where(estimator="yule_walker", band="paper")[-1] %}
    It covers {{ paper | min | n(".0%") }} to {{ paper | max | n(".0%") }} of fields, and
    {{ last.coverage | n(".0%") }} on {{ last.m }} x {{ last.n }}. X depends on alpha, so the step from (15) to
    (16) drops a term of the same order as the one it keeps. The projection band with ordinary least squares covers
    {{ ours | min | n(".1%") }} to {{ ours | max | n(".1%") }}. How the printed counts arose is unknown.
ha-padding:
  kind: result
  title: The least squares of (8) is Yule-Walker, and so is biased
  evidence: ha/checks
  cause: >-
    Padding with zeros makes the normal equations those of Yule-Walker exactly. The estimator that
    behaves as the paper says is least squares on complete neighbourhoods.
ha-transcription:
  kind: formula
  title: (9), (11) and (22) each have a slip
  evidence: ha/checks
  cause: >-
    As transcribed, (9) lacks the square on its modulus, (11) the minus on its first cosine, and the
    last row of (22) a cosine.

hillier-39:
  kind: formula
  title: (39) is wrong for the covariance of two different lags
  evidence: hillier/checks
  cause: >-
    As transcribed it doubles one cross term, where it needs that term and its mirror image. They are
    equal for a variance, so the figures are not affected, but generalised least squares would be.
hillier-remark:
  kind: formula
  title: The remark after Lemma 7 is false
  evidence: hillier/checks
  cause: Two pairs at distances outside H can still have their ends joined by distances inside it.
hillier-lemma1:
  kind: formula
  title: A step in the proof of Lemma 1 fails
  evidence: hillier/checks
  cause: A lag of exactly half the side leaves no cell with neighbours both ways. The bound itself stands.
hillier-40:
  kind: formula
  title: (40) has the wrong sign
  evidence: hillier/checks
  cause: As transcribed, its cubic term is subtracted, which is no covariance. The usual spherical model is used here.
