<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="emcouple">
{% for suite in suites %}
  <testsuite name="{{ suite.name }}" tests="{{ suite.cases|length + 1 }}" failures="{{ suite.failures }}" errors="{{ 1 if suite.error else 0 }}">
    <testcase classname="{{ suite.name }}" name="the scenario runs">
      {% if suite.error %}<error message="{{ suite.error }}">{{ suite.error }}</error>{% else %}<system-out>{{ ([suite.title] + suite.warnings)|join("\n") }}</system-out>{% endif %}
    </testcase>
{% for case in suite.cases %}
    <testcase classname="{{ suite.name }}" name="{{ case.name }}">
      {% set text = ([case.verdict] + suite.warnings)|join("\n") %}
      {% if case.exceeded %}<failure message="{{ case.message }}">{{ text }}</failure>{% else %}<system-out>{{ text }}</system-out>{% endif %}
    </testcase>
{% endfor %}
  </testsuite>
{% endfor %}
</testsuites>
