# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: "Chapter 3: the field in the chamber"
description: Figures 3.2 to 3.5 of the dissertation, and the correlation of its section 3.4. Fields are over E₀.

parameters:
  positions: [1, 12, 36, 120, 360, 1000]
  samples: {from: 1, to: 1000, points: 60, scale: log, round: true}
  quantity:
    - {label: one component, name: component}
    - {label: one squared component, name: component_squared}
    - {label: total field, name: total}
    - {label: squared total field, name: total_squared}
  component: [x, y, z]
  view: [{label: one position, positions: 1}, {label: mean of 100 positions, positions: 100}]
  overlap: [50 %, 80 %, 90 %]

frequency: 300 MHz

environments:
  ideal: {type: reverberation, field: 1 V/m, stirrer_positions: $positions}
  longer: {type: reverberation, field: 1 V/m, stirrer_positions: $samples}
  viewed: {type: reverberation, field: 1 V/m, stirrer_positions: $view.positions, monte_carlo: {waves: 100}}
  simulated: {type: reverberation, field: 1 V/m, stirrer_positions: 1000, monte_carlo: {waves: 100}}
  overlapping: {type: reverberation, field: 1 V/m, stirrer_positions: 5000, monte_carlo: {overlap: $overlap}}

outputs:
  fig_3_2:
    type: field
    title: "Fig. 3.2: the squared components along a line in space"
    environment: viewed
    quantity: component_squared
    component: $component
    at: {from: 0, to: 2 lambda, points: 500}
    values: [mean]
    unit: normalized
    chart: {panels: view, y_scale: linear}
  fig_3_3_pdf: &distribution
    type: distribution
    title: "Fig. 3.3, left: densities of the mean, over the expectation"
    environment: ideal
    quantity: $quantity.name
    of: mean
    relative: true
    from: 0
    to: 2
    points: 801
    values: [pdf]
    chart: {panels: quantity, y_to: 15}
  fig_3_3_cdf:
    <<: *distribution
    title: "Fig. 3.3, right: distribution functions of the mean"
    values: [cdf]
    chart: {panels: quantity}
  fig_3_4_pdf:
    <<: *distribution
    title: "Fig. 3.4, left: densities of the maximum, over the expectation"
    of: max
    to: 11
    chart: {panels: quantity}
  fig_3_4_cdf:
    <<: *distribution
    title: "Fig. 3.4, right: distribution functions of the maximum"
    of: max
    to: 11
    values: [cdf]
    chart: {panels: quantity}
  fig_3_5: &ratios
    type: field
    title: "Fig. 3.5a: the expected maximum over the expectation"
    environment: longer
    quantity: $quantity.name
    values: [max_to_mean]
  fig_3_5_b_c:
    <<: *ratios
    title: "Fig. 3.5b and c: the expectation over the expected minimum, and the stirring ratio"
    values: [mean_to_min, stirring_ratio]
    chart: {panels: values, y_scale: log}
  simulated_field:
    type: distribution
    title: A simulated component over its law
    environment: simulated
    quantity: component
    unit: normalized
    values: [pdf, simulated_pdf, cdf, simulated_cdf]
  over_distance:
    type: correlation
    title: "Equation 3.29: the correlation over distance"
    environment: simulated
    distance: {from: 0, to: 2 lambda, points: 81}
    values: [theory, simulated]
  between_positions:
    type: correlation
    title: The correlation between stirrer positions that share waves
    environment: overlapping
    lag: {from: 0, to: 12, step: 1}
    values: [theory, simulated]
