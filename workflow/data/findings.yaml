# Each finding, by grade and then in order of consequence; docs/verdicts.md explains the keys.
# One is reported only if a claim of the paper that points to it gets the verdict `differs`,
# or, for an illegible place, if such a claim does not pass.
# A `cause` is a template, so that no computed number is typed here. In an equation, << and >>
# mark what differs. Text is ASCII for the sake of findings.csv; the article prints rho1 as a symbol.

ha-coverage:
  grade: error
  kind: result
  title: The confidence band can be too narrow, because the theorem's proof drops a term
  evidence: ha/checks
  shown: ha/growth.png
  cause: >-
    {% set limits = r["ha/checks"].where(exhibit="Theorem", source="paper").column("computed") %}
    The step from (15) to (16) holds X fixed. But X depends on alpha, and its change is of the same
    order as the term that is kept, so no size of grid cures it. The theorem promises
    {{ own.value("printed", exhibit="Theorem") | n(".0%") }} at all frequencies at once. Take the
    paper's own example on a large square, and the worst single one of its frequencies. With Yule-Walker
    the band covers there with limiting probability {{ limits[0] | n(".1%") }} if X is that of (11), and
    {{ limits[2] | n(".1%") }} if it is that of (22). With an unbiased estimator the two are
    {{ [limits[1], limits[3]] | both(".1%") }}. The correction below is for (11).
  equations:
    - exhibit: (15), (16)
      what: first entry of the vector
      transcribed: \hat{h} - h \approx 4\pi^2 <<X^T>> (\hat{\alpha} - \alpha)
      corrected: >-
        \hat{h} - h \approx 4\pi^2 <<G^T>> (\hat{\alpha} - \alpha), \quad
        <<G_{jk} = 2X_{jk} + 2\cos(j\omega_1 + k\omega_2)>>
avadhani-errors:
  grade: error
  kind: result
  title: Corollary 3 has one factor too many, which inflates the standard errors
  evidence: avadhani/errors
  shown: avadhani/errors.png
  cause: >-
    {% set t = r["avadhani/errors"] %}
    The last term of Theorem 4 has the right power of rho. In Corollary 3, which is (3.3.3) to (3.3.6),
    that term is multiplied by rho once too often.
    {% if met("wheat") %}
    The scan is not to blame, since the printed standard errors,
    {{ claims.value("printed", item="se discrete rho1") }} and {{ claims.value("printed", item="se discrete rho2") }},
    follow from the extra factor. His text says that they belong to R, whose standard errors are
    {{ t.column("corrected") | both(".4f") }} by his own (3.3.2){% if met("simulation") %}, and
    {{ t.column("simulated") | both(".4f") }} by simulation{% endif %}. His table says that they belong to
    the estimates of rho, whose standard errors are {{ t.column("points_corrected") | both(".4f") }} by
    Theorem 5{% if met("simulation") %}, and {{ t.column("points_simulated") | both(".4f") }} by
    simulation{% endif %}. The estimates themselves are not affected.
    {% endif %}
  equations:
    - exhibit: (3.3.3)
      what: variance of R(2,0)
      transcribed: \cdots - 4a\rho_1^{2|s| - <<2>>} [2a\rho_1 + \cdots]
      corrected: \cdots - 4a\rho_1^{2|s| - <<3>>} [2a\rho_1 + \cdots]
avadhani-theorem5:
  grade: error
  kind: result
  title: Theorem 5 is right for large grids, but the standard errors obtained from it are not
  evidence: avadhani/errors
  shown: avadhani/errors.png
  cause: >-
    {% set t = r["avadhani/errors"] %}
    For the continuous case the paper prints {{ claims.value("printed", item="se continuous rho1") }} and
    {{ claims.value("printed", item="se continuous rho2") }}. The standard errors of R are
    {{ t.column("corrected") | both(".4f") }}, and would still be
    {{ t.column("continuous_corrected") | both(".4f") }} if plots could be observed at every position.
    Its discrete approximation, {{ claims.value("printed", item="se discrete approximation rho1") }} and
    {{ claims.value("printed", item="se discrete approximation rho2") }}, is near the error of R
    on the first axis only. Neither pair is that of the estimates of rho, {{ t.column("points_corrected") | both(".4f") }}.
    We can only infer the cause. The paper writes r both for the correlation observed at points and for the de-integrated estimate.
    The theorem holds for the second, and the paper says that for its variance it uses the results of its first reference. We have not seen that work, but its title
    speaks of the sampling errors of correlations, and such formulas give the printed numbers.
  equations:
    - exhibit: Theorem 5
      what: standard error of R(1,0)
      label: As applied
      transcribed: \mathrm{Var}\,R \approx \psi'(\rho)^2 \, \mathrm{Var}\,r_{<<\text{observed at points}>>}
      corrected: \mathrm{Var}\,R \approx \psi'(\rho)^2 \, \mathrm{Var}\,r_{<<\text{de-integrated}>>}
whittle-model7:
  grade: error
  kind: result
  title: The printed U of model 7 is not that of its coefficients, which are not at the minimum
  evidence: whittle/profile
  shown: whittle/profile.png
  cause: >-
    {% set t = r["whittle/table2"].where(model="7") %}
    The printed coefficients give U = {{ t.value("at_printed", quantity="U") | n(".4f") }} and kU =
    {{ t.value("at_printed", quantity="kU") | n(".4f") }}, not the printed
    {{ own.value("printed", item="model 7 U") }} and {{ own.value("printed", item="model 7 kU") }}.
    Further along a shallow valley kU falls to {{ t.value("estimate", quantity="kU") | n(".4f") }}.
    That is a fall of {{ (t.value("at_printed", quantity="kU") - t.value("estimate", quantity="kU")) | n(".4f") }}.
    For scale, he takes a fall of {{ r["whittle/limits"][0].limit | n(".4f") }} as significant when one parameter is added,
    and of {{ r["whittle/limits"][2].limit | n(".4f") }} when three are.
    {% if holds("whittle", "Section 8", item="scheme 7 rejects 5 more firmly than 1") %}
    He uses this model only to confirm that model 1 fits better than model 5, and at that
    minimum it still does. The test (43) also rejects model 1 within model 7, with p =
    {{ r["whittle/tests"].value("p_value", model="1", within="7") | n(".1g") }}. With his own kU it rejects too, though less firmly.
    {% endif %}
whittle-edges:
  grade: error
  kind: result
  title: With the covariances (31), the test (43) can reject too often however large the grid
  evidence: whittle/size
  shown: whittle/size.csv
  cause: >-
    {% set t = r["whittle/size"] %}
    Whittle says that neglecting the edges has little effect on significance points when the grid is
    large. On a plane, though, the bias of (31) shrinks no faster than its standard error. For
    model 1 within model 3, a test at {{ t[0].nominal | n(".0%") }} then rejects a true model 1 with
    limiting probability {{ t[-1].by_31_limit | n(".0%") }} when its coefficients are
    {{ [t[-1].down, t[-1].across] | both(".2f") }}. At the wheat's coefficients the limit is only
    {{ t[0].by_31_limit | n(".1%") }}. None of his numbers is affected, since his tables do not use (31).
ha-padding:
  grade: error
  kind: result
  title: Least squares, as (8) defines it, is the Yule-Walker estimator and shares its bias
  evidence: ha/checks
  cause: >-
    The paper says that this estimator has no asymptotic bias, citing Ha and Newton (1993), which is
    not at hand. Part (b) of the theorem relies on that.
    But with zeros for the unobserved values, its normal equations are exactly those of
    Yule-Walker. Summing over complete neighbourhoods alone gives one that behaves as the paper says.
    The paper's table is not affected.
  equations:
    - exhibit: (8)
      what: limiting bias of the first coefficient
      transcribed: >-
        \sum_{i=<<1>>}^{<<m+p_1>>} \sum_{j=<<1>>}^{<<n+p_2>>} (Y_{i,j} - \textstyle\sum \alpha_{kl} Y_{i-k,j-l})^2
      corrected: >-
        \sum_{i=<<p_1+1>>}^{<<m>>} \sum_{j=<<p_2+1>>}^{<<n>>} (Y_{i,j} - \textstyle\sum \alpha_{kl} Y_{i-k,j-l})^2
      values: [computed, stated] # here it is the printed estimator that misses the stated value
hillier-39:
  grade: error
  kind: formula
  title: Equation (39) gives the variogram's variance, but not its covariance at two lags
  evidence: hillier/checks
  cause: >-
    As scanned it doubles one cross term, where it needs that term and its mirror image. They are
    equal for a variance, so the figures are not affected.
    {% for x in own.where(exhibit="Section 4") %}
    But Lemma 7, of which it is part, is offered for generalised least squares, and there it matters. For six lags of an exponential
    model of range 4 on 10 x 10 cells, the matrix is not positive definite: scaled to correlations, its least
    eigenvalue is {{ x.computed | n(".2f") }}.
    {% endfor %}
  equations:
    - exhibit: (39)
      what: covariance at h = 4 and 2
      transcribed: >-
        \cdots - <<2>> T(s_1, s_2), \quad
        T(s_1, s_2) = (\mathrm{tr}[C_n(s_2) B_n(t_2) B_n(s_1) B_n(t_1)])^d
      corrected: \cdots - T(s_1, s_2) <<{} - T(s_2, s_1)>>
whittle-integration:
  grade: error
  kind: result
  title: Integration over plots raises his isotropic model's correlations, and does not lower them
  evidence: whittle/checks
  cause: >-
    To explain the steep fall of the wheat's correlations at the first lag, Whittle suggests that
    integration enhances the covariance at lag zero relative to the others. For (68), his own continuous
    form of the symmetric model, it does the reverse: at kappa = 1, points one plot apart have
    correlation {{ own[0].printed | float | n(".2f") }} and adjacent plots {{ own[0].computed | n(".2f") }}.
    It does so at each of the five values of kappa that we tried, the oranges' among them.
    He offers this as one of at least two possible explanations, and does not use it.
hillier-remark:
  grade: error
  kind: formula
  title: A remark that certain lags are uncorrelated has a counterexample
  evidence: hillier/checks
  cause: >-
    H is the set of distances at which the field is correlated. After Lemma 7, the paper says that
    sums of products at two different distances outside H are uncorrelated. But two such pairs of
    cells can have their ends joined by distances inside H. Nothing else in the paper needs this part of the remark.
  equations:
    - exhibit: Lemma 7
      heading: The remark after Lemma 7
      what: covariance at h = 4 and 2
      label: As stated
      transcribed: \mathrm{cov}(q^*_{h_1}, q^*_{h_2}) = <<0>>
      corrected: >-
        \mathrm{cov}(q^*_{h_1}, q^*_{h_2}) =
        <<2 \textstyle\sum_{j,k \in H} c(j) c(k) \, \mathrm{tr}[A_{h_1} A_j A_{h_2} A_k]>>
hillier-commute:
  grade: error
  kind: result
  title: On our reading, a condition for the terms of Theorem 3 to commute is sufficient for A_h, but not for L_h
  evidence: hillier/checks
  cause: >-
    The paper says that the summands in Theorem 3 commute if h has one decomposition into squares,
    with no two different non-zero parts. Taken literally, the sum then has one summand, so we take the terms of L_h, one for each lag. In three dimensions they
    meet that condition at h = {{ own[0].computed }} and do not commute. If the remark is meant only of the
    off-diagonal part, A_h, the condition is sufficient. We count it because Theorem 3 is a statement about L_h, and the paragraph
    before the remark treats the terms of L_h too. Nothing else in the paper uses it.
whittle-table3:
  grade: error
  kind: result
  title: One entry of his Table 3 is too small
  evidence: whittle/table3
  shown: whittle/table3.tex
  cause: >-
    {% set row = r["whittle/table3"][1] %}
    At theta = {{ row.theta }}, log k is {{ row.log_k | n(".4f") }} and not {{ own[0].printed }}. Every term
    of his series (49) is positive, and the first alone is {{ row.first_term | n(".4f") }}. No small
    change to the type turns one number into the other, so we do not call it a misprint. No fitted
    model lies near this entry.

ha-scale:
  grade: misprint
  kind: formula
  title: (14) and (23) lack the factor that puts s on the scale of h
  evidence: ha/shortfall
  shown: ha/shortfall.csv
  cause: >-
    h carries a factor 4 pi^2, and as scanned s does not.
    {% if met("model grids replicates") %}
    That band covers {{ r["ha/shortfall"].column("band_as_14_stands") | span(".0%") }} of fields,
    so it cannot be the one that was counted, although the proof also
    loses the factor between (17) and (19).
    {% endif %}
    Every other coverage that we give has this repair, unless it says otherwise.
  equations:
    - exhibit: (14), (23)
      what: s
      transcribed: s^2 = \chi^2(\hat{\lambda}) \, X^T \hat{R}^{-1} X / mn
      corrected: s^2 = <<(4\pi^2)^2>> \chi^2(\hat{\lambda}) \, X^T \hat{R}^{-1} X / mn
ha-transcription:
  grade: misprint
  kind: formula
  title: (9), (11), (21) and (22) have slips
  evidence: ha/checks
  cause: >-
    (9) lacks a square, and (11) a minus sign. (21) has a constant too many. (22) has a stray alpha
    in one row, and lacks a cosine in another. Each contradicts (10), which is right.
  equations:
    - exhibit: (9)
      what: f at one frequency
      transcribed: f = 1 / (4\pi^2 |g|)
      corrected: f = 1 / (4\pi^2 |g|^{<<2>>})
    - exhibit: (11)
      what: h at one frequency
      transcribed: X_{jk} = 2\cos(j\omega_1 + k\omega_2) + \cdots
      corrected: X_{jk} = <<->>2\cos(j\omega_1 + k\omega_2) + \cdots
    - exhibit: (21)
      what: h at one frequency
      transcribed: h = <<4\pi^2>> / f
      corrected: h = <<1>> / f
    - exhibit: (22)
      item: second row
      what: h, reading that alpha as alpha10
      transcribed: X_{10} = -2<<\alpha>>\cos\,\omega_1 + \cdots
      corrected: X_{10} = -2\cos\,\omega_1 + \cdots
    - exhibit: (22)
      item: X
      what: h at one frequency
      transcribed: X_{11} = \cdots + 2\alpha_{01} + \alpha_{11}
      corrected: X_{11} = \cdots + 2\alpha_{01} <<\cos\,\omega_1>> + \alpha_{11}
whittle-58:
  grade: misprint
  kind: formula
  title: (58) needs a factor before each sum, and a shift of its lag
  evidence: whittle/checks
  cause: >-
    Its two sums, S and T below, are right as they stand. With a factor before each they give the
    correlation one step further along both axes, exactly, and for lags from zero. We do not know how the fault arose.
    We call it a misprint because no symbol of the sums must change, and nothing else in the paper uses the
    formula. But it is our largest repair under that name, and could as well be a slip in the algebra.
  equations:
    - exhibit: (58)
      what: the value that each form gives for rho(1,1)
      transcribed: \rho(s, t) = [S + T]
      corrected: \rho(s<<{}+1>>, t<<{}+1>>) = [<<\beta A>> S + <<\alpha B>> T]
whittle-slips:
  grade: misprint
  kind: result
  title: His Table 4 has cells that look like slips in copying
  evidence: whittle/table4
  shown: whittle/table4_one_tree.tex
  cause: >-
    Our hypothesis of one changed tree explains the other cells that differ, but not these. It does
    leave each within one slip of the printed value.
    {% for x in own %}
    For {{ x["item"] }} we then have {{ x.note.partition(" it is ")[2] }}
    {{ "That slip shows with the yields unchanged too." if ("is " ~ x.computed | n(".4f")) in x.note else "That slip rests on the hypothesis." }}
    {% endfor %}
whittle-16:
  grade: misprint
  kind: formula
  title: (16) has the wrong lag
  evidence: whittle/checks
  cause: Its first line has t - 2 for t + 1. The second, from which the paper goes on, is right.
  equations:
    - exhibit: (16)
      what: mean square
      transcribed: \textstyle\sum (\xi_t - a\xi_{t-1} - b\xi_{<<t-2>>})^2
      corrected: \textstyle\sum (\xi_t - a\xi_{t-1} - b\xi_{<<t+1>>})^2
whittle-25:
  grade: misprint
  kind: formula
  title: (25) lacks a bracket
  evidence: whittle/checks
  cause: The minus sign must cover all three terms, as (26) assumes.
  equations:
    - exhibit: (25)
      what: spectrum at one frequency
      transcribed: \log\,P = -\alpha_{00}/2 + \textstyle\sum \alpha_{0k} z_2^k + \sum\sum \alpha_{jk} z_1^j z_2^k
      corrected: \log\,P = -<<[>>\alpha_{00}/2 + \textstyle\sum \alpha_{0k} z_2^k + \sum\sum \alpha_{jk} z_1^j z_2^k<<]>>
whittle-52:
  grade: misprint
  kind: formula
  title: (52) has two slips
  evidence: whittle/checks
  cause: >-
    They are a misplaced power and one coefficient. He gives up the fit for which
    the series is meant, so nothing uses it.
  equations:
    - exhibit: (52)
      item: power of beta
      what: first term over 4 alpha^2; the others likewise
      transcribed: 4 <<(\alpha\beta)^2>> [1 - 2\beta]
      corrected: 4 <<\alpha^2\beta>> [1 - 2\beta]
    - exhibit: (52)
      item: order 8
      what: fourth bracket
      transcribed: -1/4 + 8\beta - 40\beta^2 + <<60>>\beta^3 - 32\beta^4
      corrected: -1/4 + 8\beta - 40\beta^2 + <<64>>\beta^3 - 32\beta^4
whittle-65:
  grade: misprint
  kind: formula
  title: (65) lacks a constant
  evidence: whittle/checks
  cause: >-
    The factor 1/(2 pi) is missing from (66) and (67) too. It cancels in the correlation (68), which
    is all that he uses.
  equations:
    - exhibit: (65), (67)
      what: spectrum at zero that each implies
      transcribed: (r / 2\kappa)^{\mu} K_{\mu}(\kappa r) / \Gamma(\mu + 1)
      corrected: (r / 2\kappa)^{\mu} K_{\mu}(\kappa r) / <<2\pi>>\Gamma(\mu + 1)
avadhani-factor:
  grade: misprint
  kind: formula
  title: (3.3.1) lacks a factor
  evidence: avadhani/checks
  cause: Its first bracket needs a 2, which both (3.3.2) and Corollary 3 have.
  equations:
    - exhibit: (3.3.1)
      what: variance of R(2,1)
      transcribed: (1 + a^2 b^2 \rho_1^{2|s|-2} \rho_2^{2|t|-2}) \cdots
      corrected: (1 + <<2>> a^2 b^2 \rho_1^{2|s|-2} \rho_2^{2|t|-2}) \cdots
hillier-lemma1:
  grade: misprint
  kind: formula
  title: A condition in the proof of Lemma 1 admits lags of exactly half the side
  evidence: hillier/checks
  cause: Such a lag leaves no cell with neighbours both ways. The lemma stands.
  equations:
    - exhibit: Lemma 1
      heading: The proof of Lemma 1
      what: g_h on 4 x 4 at h = 4
      label: As stated
      transcribed: g_h = u_h \text{ if no } \alpha(i) <<\gt>> n/2
      corrected: g_h = u_h \text{ if no } \alpha(i) <<\geq>> n/2
hillier-40:
  grade: misprint
  kind: formula
  title: (40) has the wrong sign
  evidence: hillier/checks
  cause: >-
    As scanned it is not zero at the range, and is no covariance. The paper names the spherical model,
    and we use that. Without the figures we cannot see which form was plotted.
  equations:
    - exhibit: (40)
      what: c at the range
      transcribed: c(h) = 1 - (3\sqrt{h}/r <<{}+{}>> (\sqrt{h}/r)^3)/2
      corrected: c(h) = 1 - (3\sqrt{h}/r <<{}-{}>> (\sqrt{h}/r)^3)/2

whittle-model6:
  grade: approximation
  kind: result
  title: Model 6 is near a flat minimum, not at it
  evidence: whittle/profile
  shown: whittle/profile.png
  cause: >-
    {% set ku = r["whittle/table2"].where(model="6", quantity="kU")[0] %}
    He searched by fitting paraboloids to trial values, and claims no particular accuracy. His coefficients give a kU only
    {{ (ku.at_printed - ku.estimate) | n(".4f") }} above the least. His threshold for one added parameter is
    {{ r["whittle/limits"][0].limit | n(".4f") }}. The kU that he prints is
    {{ (ku.at_printed - claims.value("printed", item="model 6 kU") | float) | abs | n(".4f") }} from that of his coefficients.
whittle-model5:
  grade: approximation
  kind: result
  title: Model 5 is all but at its minimum
  evidence: whittle/profile
  shown: whittle/profile.png
  cause: >-
    {% set ku = r["whittle/table2"].where(model="5", quantity="kU")[0] %}
    Only k differs. It changes fast where kU is flat, and he allows for reading it from a graph. His
    coefficient gives a kU only {{ (ku.at_printed - ku.estimate) | n(".6f") }} above the least.
avadhani-exchange:
  grade: approximation
  kind: result
  title: The standard errors have the numbers of rows and columns exchanged
  evidence: avadhani/checks
  cause: >-
    The paper does not define m and n. Its formulas need m to be the number of rows, since rho1
    is from one row to the next. The printed standard errors follow only if m is the number of columns. The right way round,
    Corollary 3 gives {{ own.column("computed") | both(".4f") }} for the printed
    {{ own.column("printed") | join(" and ") }}. The formula is for large samples, and is not meant to
    be exact to that order.
avadhani-bias:
  grade: approximation
  kind: result
  title: The sample correlation is unbiased only in the limit
  evidence: avadhani/errors
  cause: >-
    {% set t = r["avadhani/errors"] %}
    With the mean known, as he assumes, its bias under his model, at his estimates for the wheat, is
    {{ t.column("known_mean_bias") | both(".4f") }}, beside standard errors of
    {{ t.column("corrected") | both(".3f") }}. His theory is for large samples, and needs only
    consistency.

ha-counts:
  grade: not reproduced
  kind: result
  title: The printed frequencies of coverage are higher than ours
  evidence: ha/shortfall
  shown: ha/shortfall.csv
  cause: >-
    {% set t = r["ha/shortfall"] %}
    The paper counts {{ own.column("printed") | map("int") | span(".0f") }} fields in 100.
    With its misprints repaired, the band covers {{ t.column("band") | span(".0%") }} of
    {{ t[0].replicates | n(",") }} fields a grid if X is that of (11), and
    {{ t.column("band_as_22") | span(".0%") }} if it is that of (22).
ha-negative:
  grade: not reproduced
  kind: result
  title: The band is unbounded above far more often than the paper reports
  evidence: ha/negative
  cause: >-
    {% set t = r["ha/negative"] %}
    It reports a negative h - s, and so no upper limit, for several series. With (14) repaired we
    find that in {{ t.column("repaired") | span(".0%") }} of fields. With (14) as it stands we find it
    in {{ t.column("as_14_stands") | span(".0%") }}, but that band hardly ever covers.
whittle-corner:
  grade: not reproduced
  kind: result
  title: His Table 4 does not follow from our copy of the orange yields
  evidence: whittle/corner
  shown: whittle/table4.tex
  cause: >-
    {% set t = r["whittle/corner"] %}
    Our hypothesis is that Whittle's copy had {{ t[0].best }} where ours has {{ t[0].published }}, for the
    tree in row {{ t[0].row_from_north }} from the north and column {{ t[0].col }}. Then
    {{ t[0].agreeing }} of the {{ r["whittle/table4"] | length }} cells agree to one unit of the last
    digit. We cannot tell whose copy is right.
whittle-direction:
  grade: not reproduced
  kind: result
  title: In our copy the wheat's correlations are higher to the north-west, and not to the north-east
  evidence: whittle/checks
  shown: whittle/table1.tex
  cause: >-
    His Table 1 follows from our copy of the yields if s runs south and t east. Its higher correlations then
    lie on the north-west diagonal in {{ own[0].printed | int - own[0].computed }} of {{ own[0].printed }}
    pairs of lags. His words would be right if s ran north, or t west. He does not say which way they run, but the
    editorial note numbers the rows from north to south, as we do. No number depends on it.
avadhani-patankar:
  grade: not reproduced
  kind: result
  title: We do not obtain the correlations quoted from Patankar
  evidence: avadhani/table
  shown: avadhani/table.tex
  cause: >-
    {% set row = r["avadhani/table"].where(quantity="Patankar estimate")[0] %}
    Within columns and within rows, after removing Patankar's trend, we find
    {{ [row.rho1, row.rho2] | both(".4f") }}. Avadhani only quotes them, and Patankar's paper is not
    at hand.
avadhani-attribution:
  grade: not reproduced
  kind: result
  title: We do not find the product of exponentials in Whittle's paper
  evidence: avadhani/checks
  cause: >-
    Avadhani says that Whittle, like Patankar, employed this model, and took two correlations of his Table 1 as its
    estimates. Whittle fits seven autoregressions, and the nearest of them departs from such a product
    by {{ own[0].computed | n(".0%") }} at some short lag. But his model 1 is such a product over two of the four quadrants, and
    his model 3 has it as a special case, which may be what is meant. The row for Whittle in Avadhani's table is rightly copied.

whittle-69:
  grade: illegible
  kind: formula
  title: The exponent of (69)
  evidence: whittle/checks
  cause: >-
    It reads 1/4 for 3/4, and the spectrum just before it has the power -1/2 for -3/2. As scanned that is no spectrum at all: it names one
    frequency twice, and takes the root of a negative number near the origin. Since the passage is
    corrupt, we do not count it against him. But (69) itself looks clean, and the two powers agree with each other,
    so this may be a misprint. His point, that such a process is artificial, is the same with either power.
  equations:
    - exhibit: (69)
      what: spectrum at one frequency, over that at zero
      transcribed: "[\\partial_x^2 + \\partial_y^2 - \\alpha^2]^{<<1>>/4} \\, \\xi = \\epsilon"
      corrected: "[\\partial_x^2 + \\partial_y^2 - \\alpha^2]^{<<3>>/4} \\, \\xi = \\epsilon"
whittle-52-sum:
  grade: illegible
  kind: formula
  title: The first sum of (52)
  evidence: whittle/checks
  cause: >-
    It has lost a square and gained a stray letter. The same series is right in (49).
  equations:
    - exhibit: (52)
      item: first sum
      what: first sum
      transcribed: \textstyle\sum j^{-1} \binom{2j}{j} \alpha^{2j}
      corrected: \textstyle\sum j^{-1} {\binom{2j}{j}}^{<<2>>} \alpha^{2j}
whittle-scan:
  grade: illegible
  kind: result
  title: Other equations of Whittle's
  evidence: whittle/checks
  cause: >-
    {% for x in own %}{{ x.exhibit }}: {{ x.note }} {% endfor %}
moran-sign:
  grade: illegible
  kind: formula
  title: The correlation of two residuals
  evidence: moran/checks
  cause: >-
    The scan has lost the exponent in one place, and shows no minus sign in either. The moments that
    follow use the negative value, so the missing sign is at worst a misprint.
  equations:
    - exhibit: Test
      heading: The derivation of the test
      what: correlation
      transcribed: \rho = (mn - 1)^{-1}
      corrected: \rho = <<->>(mn - 1)^{-1}
moran-scan:
  grade: illegible
  kind: result
  title: Other formulas of Moran's
  evidence: moran/checks
  cause: >-
    {{ own[0].note }}
avadhani-subscript:
  grade: illegible
  kind: formula
  title: A subscript in (3.3.5)
  evidence: avadhani/checks
  cause: >-
    Its last term reads rho2 for rho1, and its last factor has a subscript for a square. Its mirror image
    (3.3.6) has neither fault, and we follow that. Both forms below still have the extra factor of Corollary 3.
  equations:
    - exhibit: (3.3.5)
      what: variance of R(1,0)
      transcribed: \cdots - 8a (a\rho_1 + a^2\rho_1^2 / (1 - \rho_{<<2>>}^2))
      corrected: \cdots - 8a (a\rho_1 + a^2\rho_1^2 / (1 - \rho_{<<1>>}^2))
avadhani-scan:
  grade: illegible
  kind: result
  title: Other equations of Avadhani's
  evidence: avadhani/checks
  cause: >-
    {% for x in own %}{{ x.exhibit }}: {{ x.note }} {% endfor %}
