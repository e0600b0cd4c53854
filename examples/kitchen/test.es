¿Qué platos llevan azafrán?
¿Cuáles son los ingredientes de la bullabesa?
¿Cuánto tarda la fondue?
¿De dónde viene la quesadilla?
¿Qué platos vienen de la cocina mexicana?
¿Cuántos ingredientes lleva la tortilla?
Muéstrame los platos que llevan miel.
¿Cuál es el plato más fácil de la cocina india?
¿Cuántos platos vegetarianos hay?
¿Cuántos platos vegetarianos llevan queso?
¿Cuánto tarda el plato más rápido con pescado?
¿Qué ingredientes lleva el plato más rápido de la cocina mexicana?
¿De dónde viene el plato más fácil con arroz?
¿Cuántos platos no llevan ajo?
Muéstrame los platos vegetarianos de la cocina griega.
