{%- for Indented { indent, event } in events %}
{%- match event %}
{%- when Event::Leaf(text) %}
{{ indent }}{{ text }}
{%- when Event::Cited { name, conclusion } %}
{{ indent }}dv-part({{ name }}, {{ conclusion }})
{%- when Event::Axiom(step) %}
{{ indent }}dv-rule({% if !step.label.is_empty() %}{{ step.label }}, {% endif %}{{ step.conclusion }})
{%- when Event::Open(step) %}
{{ indent }}dv-rule({% if !step.label.is_empty() %}{{ step.label }},{% endif %}
{%- when Event::Between %},
{%- when Event::Close(step) %},
{{ indent }}  {{ step.conclusion }})
{%- endmatch %}
{%- endfor %}
